import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { ROOT } from "../../scripts/manifest";
import { buildCard } from "./machine";

const DOCTOR = join(ROOT, "dist/lib/doctor/main.js");

describe("m114-doctor --motors-disconnected", () => {
  for (const model of ["PCE-M114GM", "PCE-M118GL"] as const) {
    it(`finds all well on a ${model}`, function () {
      const card = buildCard([], { model });
      // Nobody is there to trip a switch by hand.
      const args = ["--library", card.settings.library, "--motors-disconnected", "--wait", "0"];
      const options = { encoding: "utf8", timeout: this.timeout() } as const;
      const { status, stdout, stderr } = spawnSync(process.execPath, [DOCTOR, ...args], options);
      assert.equal(status, 0, stdout + stderr);
      assert.ok(card.trace(0).length > 0, "the doctor sent no pulses");
      card.remove();
    });
  }
});
