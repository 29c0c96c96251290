import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { GANTRY, TAB } from "../support/editor-page";
import { X } from "../support/machine";
import { NodeRedProcess } from "../support/node-red-process";
import { editorSession } from "./session";

describe("recipes in the editor", () => {
  const session = editorSession([GANTRY]);

  it("takes a number from the recipe", async () => {
    const { editor } = session;
    await editor.add({ id: "move", type: "m114-move", name: "", card: GANTRY.id, axis: "z", position: 1 });
    await editor.edit("move");
    await editor.choose("position", "recipe.", "type");
    await editor.type("position", "");
    await editor.close();
    assert.equal((await editor.problemsOf("move")).length, 1);
    await editor.edit("move");
    await editor.type("position", "取料 1.z");
    await editor.close();
    const { position, positionType } = await editor.saved("move");
    assert.deepEqual([position, positionType, await editor.problemsOf("move")], ["取料 1.z", "recipe", []]);
    assert.equal(await editor.labelOf("move"), "move z to recipe.取料 1.z");
  });

  it("marks a load without a name", async () => {
    const { editor } = session;
    await editor.add({ id: "load", type: "m114-point", name: "", card: GANTRY.id, action: "load" });
    assert.match((await editor.problemsOf("load")).join(), /name of the recipe/);
  });
});

describe("recipes in a real Node-RED", () => {
  /** Wires the nodes in a row behind an Inject node that fires at the start, and logs the last position. */
  function inARow(...nodes: object[]) {
    const log = { type: "debug", active: true, console: true, complete: "m114.positions" };
    const row = [{ type: "inject", once: true, onceDelay: 0.001 }, ...nodes, log];
    return [
      TAB,
      { id: "card", type: "m114-card", name: "bench", timeScale: 10, axes: [X] },
      ...row.map((node, at) => ({
        id: `n${at}`,
        z: TAB.id,
        x: 0,
        y: 0,
        card: "card",
        ...node,
        wires: [at < row.length - 1 ? [`n${at + 1}`] : []],
      })),
    ];
  }
  const point = (action: string, fields: object) => ({ type: "m114-point", action, ...fields });
  const SHIP = point("write", { recipe: "甲", ifMissing: true, value: "name,x\nstart,5" });
  const ENABLE = { type: "m114-axis", axis: "x", action: "enable" };
  const GO = point("go", { point: "start" });
  const STEP = { type: "m114-move", axis: "x", mode: "relative", position: 2.5 };

  it("keeps a taught point and the choice of recipe through a kill", async () => {
    const userDir = mkdtempSync(join(tmpdir(), "m114-recipes-"));
    const teaching = inARow(
      SHIP,
      point("load", { recipe: "甲" }),
      ENABLE,
      GO,
      STEP,
      point("teach", { point: "start" }),
    );
    try {
      for (const flows of [teaching, inARow(SHIP, ENABLE, GO)]) {
        const red = await NodeRedProcess.start({ userDir, flows });
        try {
          await red.waitForLog(/x: 7\.5/);
          assert.equal(/\[error\].*/.exec(red.log), null);
        } finally {
          await red.stop("SIGKILL");
        }
        rmSync(join(userDir, "flows.json"));
      }
    } finally {
      rmSync(userDir, { recursive: true, force: true, maxRetries: 5 });
    }
  });
});
