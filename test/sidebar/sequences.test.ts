import assert from "node:assert/strict";
import sinon from "sinon";
import { onBackend } from "../support/flow";
import { benchOf } from "./bench";

const axis = (name: string, index: number, more = {}) => ({
  index,
  name,
  unit: "mm",
  pulsesPerUnit: 100,
  speed: 50,
  ...more,
});
const CELL = { machine: "cell", timeScale: 200 };
const LIFT_CARD = { id: "lift", type: "m114-card", cardNo: 1, ...CELL, axes: [axis("z", 0)] };
const ORDER = { axis: "z, x, y" };

onBackend("simulator", "the sidebar's Home all", (start) => {
  async function cell() {
    const bench = await benchOf(
      await start({ card: { ...CELL, axes: [axis("x", 0), axis("y", 1)] }, nodes: [LIFT_CARD] }),
    );
    const { flow, routes } = bench;
    await flow.online("lift");
    const { link } = flow.helper.getNode("card").deployedCard;
    const realAsk = link.ask.bind(link);
    const seen = { homings: [], afterHoming: undefined };
    sinon.stub(link, "ask").callsFake(async (operation, request, ...more) => {
      if (operation !== "home") return realAsk(operation, request, ...more);
      seen.homings.push(`${request.axis} begins`);
      const outcome = await realAsk(operation, request, ...more);
      seen.homings.push(`${request.axis} ${outcome.outcome}`);
      await seen.afterHoming?.();
      return outcome;
    });
    /** Gives the failures that the sidebar is told of. */
    async function homeAll(order = ORDER) {
      await bench.catchUp();
      seen.homings = [];
      await routes.give("homeAll", order);
      const failures = [];
      await flow.until(async () => {
        const live = await routes.live();
        failures.push(...live.failures);
        return live.machines.length > 0 && !live.machines[0].sequence;
      });
      return failures.join(" ");
    }
    const enable = () => flow.ask("axis", { axis: ["x", "y", "z"], action: "enable" });
    return { ...bench, seen, homeAll, enable };
  }

  it("homes the axes of all cards one after another, and none while one of them cannot", async () => {
    const { flow, routes, seen, homeAll, enable } = await cell();
    assert.deepEqual((await routes.live()).card.homingOrder, ["z", "x", "y"]);
    assert.match(
      await homeAll({ axis: "x, z" }),
      /^z: is not enabled. Choose card "lift" .* press Enable. .* without homing x, z/,
    );
    await flow.ask("axis", { axis: ["x"], action: "disable" });
    assert.match(await homeAll({ axis: "x" }), /^x: is not enabled. Press Enable first/);
    assert.deepEqual(seen.homings, []);
    await enable();
    assert.match(await homeAll({ axis: "z, w" }), /no axis "w"/);
    assert.deepEqual(seen.homings, []);

    assert.equal(await homeAll(), "");
    assert.deepEqual(seen.homings, ["z begins", "z done", "x begins", "x done", "y begins", "y done"]);
    for (const name of ["x", "y", "z"]) assert.equal((await flow.status(name)).homed, true);
  });

  it("starts no further axis after anything that comes between two of them", async () => {
    const { flow, routes, seen, homeAll, enable } = await cell();
    const alarm = (value) => flow.ask("simulate", { axis: ["z"], signal: "alarm", value });
    const disturbances = {
      "a stop and a reset": async () => {
        await routes.post("stop");
        await flow.ask("machine", { action: "reset" });
      },
      "a hold": () => routes.give("machine", { action: "hold" }),
      "a flow's stop of the homed axis": () => flow.ask("stop", { axis: ["z"], mode: "ramp" }),
      "a fault of the homed axis": async () => {
        await alarm(true);
        await flow.until(async () => (await flow.status("z")).fault);
      },
      "a deploy": () => flow.deploy("full"),
    };
    for (const [what, disturb] of Object.entries(disturbances)) {
      await alarm(false);
      await flow.ask("machine", { action: "reset" });
      await enable();
      seen.afterHoming = disturb;
      assert.match(await homeAll(), /without homing x, y\.$/, what);
      assert.deepEqual(seen.homings, ["z begins", "z done"], what);
    }
  });

  it("takes no second one meanwhile", async () => {
    const { routes, seen, homeAll, enable } = await cell();
    await enable();
    seen.afterHoming = () => routes.give("homeAll", { axis: "y" });
    assert.match(await homeAll({ axis: "z" }), /still busy. Homing, in this order: z\./);
    assert.deepEqual(seen.homings, ["z begins", "z done"]);
  });
});

onBackend("simulator", "the sidebar's readings and machine buttons", (start) => {
  const FREE = { requireHoming: false };

  it("holds however late, and returns and resumes only on what its user saw", async () => {
    const { flow, routes, untilMachines, catchUp, failure } = await benchOf(
      await start({ card: { axes: [axis("x", 0, FREE)] }, nodes: [] }),
    );
    const press = (action, more?) => routes.give("machine", { action }, more);
    await flow.ask("machine", { action: "start" });
    await press("hold", { time: 0, ticket: 0 });
    const [{ stamp }] = await untilMachines("held");
    await flow.ask("machine", { action: "hold" });
    await press("resume", stamp);
    assert.match(await failure(), /came after Resume/);

    await catchUp();
    await routes.give("jog", { axis: "x", velocity: 5 }, { press: "p" });
    await flow.until(async () => (await flow.status()).command > 0.5);
    await routes.give("jog", { axis: "x", velocity: 0 }, { press: "p" });
    await flow.until(async () => (await flow.status()).state === "standstill");
    await catchUp();
    await press("resume");
    assert.match(await failure(), /^x: is at .* the hold left it at 0 mm. Press Return/);
    await press("return");
    await flow.until(async () => !(await routes.live()).machines[0].sequence);
    assert.equal((await flow.status()).command, 0);
    await press("resume");
    await untilMachines("execute");
  });

  it("gives the following error beyond 16 bits, across a turn's end, and only with an encoder", async () => {
    const axes = [
      axis("x", 0, FREE),
      axis("table", 1, { ...FREE, ringLength: 360 }),
      axis("open", 2, { ...FREE, feedback: "none" }),
    ];
    const { flow, routes } = await benchOf(await start({ card: { axes }, nodes: [] }));
    await flow.trip(0, "lost-steps", 70_000);
    await flow.trip(1, "lost-steps", 150);
    const statuses = await flow.until(async () => {
      const all = (await routes.live()).card.axes.map(({ status }) => status);
      return all[0].position === -700 && all[1].position === 358.5 && all;
    });
    assert.deepEqual(
      statuses.map(({ followingError }) => followingError),
      [700, 1.5, null],
    );
  });
});
