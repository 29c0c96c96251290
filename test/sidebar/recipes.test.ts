import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import helper from "node-red-node-test-helper";
import sinon from "sinon";
import { onBackend } from "../support/flow";
import { benchOf } from "./bench";

const AXES = [{ index: 0, name: "x", unit: "mm", pulsesPerUnit: 100, speed: 200, requireHoming: false }];

onBackend("simulator", "the sidebar's recipe", (start) => {
  let userDir, file;
  const save = (x: number) => writeFileSync(file, JSON.stringify({ points: { pick: { x } } }));
  beforeEach(() => {
    userDir = mkdtempSync(join(tmpdir(), "m114-sidebar-"));
    file = join(userDir, "m114", "recipes", "default.json");
    mkdirSync(join(file, ".."), { recursive: true });
    save(4);
    helper.settings({ userDir });
  });
  afterEach(() => {
    sinon.restore();
    helper.settings({});
    rmSync(userDir, { recursive: true });
  });

  async function bench() {
    const all = await benchOf(await start({ card: { axes: AXES }, nodes: [] }));
    const recipe = async (recipeRevision = "") =>
      (await all.routes.post("live", { recipeRevision })).body.recipe;
    return { ...all, recipe };
  }

  it("is sent only when it has changed, and its file is looked at once a second", async () => {
    const { recipe } = await bench();
    const instant = performance.now();
    const clock = sinon.stub(performance, "now").returns(instant);
    const { revision, name, points } = await recipe();
    assert.deepEqual([name, points], ["default", [{ name: "pick", coordinates: { x: 4 } }]]);
    clock.returns(performance.now() + 1001);
    assert.equal(await recipe(revision), undefined);
    save(5);
    assert.equal(await recipe(revision), undefined);
    clock.returns(performance.now() + 1001);
    assert.deepEqual((await recipe(revision)).points[0].coordinates, { x: 5 });
  });

  it("goes to and teaches no point that has changed unseen, and takes no Go that a stop has overtaken", async () => {
    const { flow, routes, recipe, failure, catchUp, endsOf } = await bench();
    const { revision } = await recipe();
    save(90);
    for (const command of ["goToPoint", "teachPoint"]) {
      await routes.give(command, { point: "pick", revision });
      assert.match(await failure(), /recipe has just changed/);
    }
    const values = { point: "pick", revision: (await recipe()).revision };
    const late = await routes.order("goToPoint", values);
    await routes.post("stop");
    await flow.ask("machine", { action: "reset" });
    await routes.post("command", late);
    assert.equal((await flow.until(async () => (await endsOf("goToPoint"))[0])).result.reason, "stopped");

    await flow.ask("machine", { action: "start" });
    await catchUp();
    await routes.give("teachPoint", values);
    assert.match(await failure(), /A cycle is running. Hold it/);
    assert.deepEqual(
      [(await flow.status()).command, JSON.parse(readFileSync(file, "utf8")).points.pick.x],
      [0, 90],
    );
  });
});
