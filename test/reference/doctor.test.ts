import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { ROOT } from "../../scripts/manifest";
import { buildCard } from "./machine";

const DOCTOR = join(ROOT, "dist/lib/doctor/main.js");
const ASKS_FOR_A_HAND = /Trip .*?(home|latch).* by hand/;
const PRESS_SECONDS = 0.3;

describe("m114-doctor --motors-disconnected", () => {
  for (const model of ["PCE-M114GM", "PCE-M118GL"] as const) {
    it(`finds all well on a ${model}`, async function () {
      const card = buildCard([], { model });
      const args = ["--library", card.settings.library, "--motors-disconnected", "--wait", "5"];
      const doctor = spawn(process.execPath, [DOCTOR, ...args], { timeout: this.timeout() });
      const lines = [];
      for (const input of [doctor.stdout, doctor.stderr]) {
        createInterface({ input }).on("line", (line) => {
          lines.push(line);
          // The test is the user who trips the switches of axis 0.
          const asked = ASKS_FOR_A_HAND.exec(line);
          if (asked) card.setInput(0, asked[1], true, PRESS_SECONDS);
        });
      }
      const [code] = await once(doctor, "close");
      assert.equal(code, 0, lines.join("\n"));
      assert.ok(card.trace(0).length > 0, "the doctor sent no pulses");
      card.remove();
    });
  }
});
