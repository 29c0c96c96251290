import assert from "node:assert/strict";
import sinon from "sinon";
import { onBackend } from "../support/flow";
import { startNativeRig } from "../support/native/rig";
import { benchOf, routesOf } from "./bench";

const AXES = [{ index: 0, name: "x", unit: "mm", pulsesPerUnit: 100, speed: 20, requireHoming: false }];
const STEP = { axis: "x", mode: "relative", position: 1 };
const RESET = { action: "reset" };

onBackend("simulator", "the editor's routes", (start) => {
  const bench = async (...cards: Record<string, unknown>[]) =>
    benchOf(await start({ card: { axes: AXES }, nodes: [{ id: "stop", type: "m114-stop" }, ...cards] }));

  it("runs no step or jog that a stop has overtaken, whoever stopped", async () => {
    const { flow, routes, endsOf, catchUp, untilMachines } = await bench();
    for (const stop of [() => flow.done("stop"), () => routes.post("stop")]) {
      await catchUp();
      const step = await routes.order("move", STEP);
      const jog = await routes.order("jog", { axis: "x", velocity: 5 }, { press: `press ${step.ticket}` });
      await stop();
      for (const late of [step, jog, jog]) assert.equal((await routes.post("command", late)).status, 200);
    }
    const ends = [...(await endsOf("move")), ...(await endsOf("jog"))];
    assert.deepEqual(
      ends.map(({ result }) => result.reason),
      Array(6).fill("stopped"),
    );
    assert.equal((await flow.status()).command, 0);

    await catchUp();
    await routes.give("machine", RESET);
    await untilMachines("idle");
    await routes.give("move", STEP);
    await flow.until(async () => (await flow.status()).command === 1);
  });

  it("stops every machine, and lists the cards of one machine once", async () => {
    const card = (id, cardNo, machine) => ({ id, type: "m114-card", cardNo, machine, axes: [] });
    const { flow, routes, untilMachines } = await bench(card("a", 1, "cell"), card("b", 2, "cell"));
    await untilMachines("idle", "idle");
    await flow.ask("machine", { action: "override", value: 40 });
    await routes.post("stop");
    const machines = await untilMachines("stopped", "stopped");
    assert.deepEqual(
      machines.map(({ name, cause, override }) => [name, cause, override]),
      [
        ["bench", "A stop was given.", 40],
        ["cell", "A stop was given.", 100],
      ],
    );
    await routes.give("machine", RESET, { card: machines[1].card, ...machines[1].stamp });
    await untilMachines("stopped", "idle");
  });

  it("ends a stop only by a Reset that was pressed after it", async () => {
    const { routes, catchUp, untilMachines, failure } = await bench();
    await routes.post("stop");
    const [{ stamp }] = await untilMachines("stopped");
    await routes.post("stop");
    await routes.give("machine", RESET, stamp);
    assert.match(await failure(), /came after the Reset/);

    await catchUp();
    for (const action of ["enable", "reset"]) {
      const { body } = await routes.give("axis", { axis: "x", action });
      assert.match(body.message, /The machine is stopped.*Reset/);
    }
    await routes.give("move", STEP);
    assert.match(await failure(), /The machine is stopped.*Reset/);
    await untilMachines("stopped");
  });

  it("says why a cycle refuses a step or a jog, and jogs in a hold", async () => {
    const { flow, routes, catchUp, untilMachines, failure } = await bench();
    const jog = (press) => routes.give("jog", { axis: "x", velocity: 5 }, { press });
    await flow.ask("machine", { action: "start" });
    for (const give of [() => routes.give("move", STEP), () => jog("first")]) {
      await give();
      assert.match(await failure(), /^A cycle is running, so the axes cannot be moved by hand/);
    }
    await flow.ask("machine", { action: "alarm", text: "No air" });
    assert.deepEqual((await untilMachines("held"))[0].alarms, ["No air"]);
    await catchUp();
    await routes.give("move", STEP);
    assert.match(await failure(), /^A cycle is held.*Stop it/);
    assert.equal((await flow.status()).command, 0);
    await jog("second");
    await flow.until(async () => (await flow.status()).command > 0);
  });

  it("refuses what is late, forged or faulty, and says why", async () => {
    const { flow, routes, endsOf } = await bench();
    const { time } = await routes.order("move", STEP);
    const refusals = [
      ["move", STEP, { time: time - 2001 }, /too late/],
      ["move", STEP, { time: time + 3_600_000 }, /too late/],
      ["move", STEP, { ticket: 2 ** 50 }, /too late/],
      ["move", STEP, { ticket: null }, /ticket is empty/],
      ["move", { ...STEP, position: "1,5" }, {}, /position cannot be "1,5"/],
      ["move", { ...STEP, position: "" }, {}, /position is empty/],
      ["move", STEP, { card: "elsewhere" }, /not deployed/],
      ["move", STEP, { client: "c".repeat(65) }, /up to 64 characters/],
      ["jog", { axis: "x", velocity: 5 }, {}, /press is missing/],
      ["jog", { axis: "x", velocity: true }, { press: "p" }, /velocity cannot be true/],
      ["machine", { action: "start" }, {}, /action cannot be "start"/],
      ["machine", RESET, { time: time - 2001 }, /too late/],
      ["constructor", {}, {}, /command cannot be "constructor"/],
    ];
    for (const [command, values, more, cause] of refusals) {
      const { status, body } = await routes.give(command, values, more);
      assert.equal(status, 400);
      assert.match(body.message, cause);
    }
    assert.deepEqual([await endsOf("move"), await endsOf("jog")], [[], []]);

    // What only the card can judge comes with a later reading, once.
    await routes.give("move", { ...STEP, speed: 1e6 });
    assert.match(await flow.until(async () => (await routes.live()).failures[0]), /^x: .*1000000/);
    assert.deepEqual((await routes.live()).failures, []);
  });

  it("refuses another origin where the browser names nothing but that", async () => {
    const { routes } = await bench();
    const statusWith = async (headers: object) =>
      (await routes.post("stop", {}, { Host: "cell:1880", ...headers })).status;
    for (const Origin of ["http://cell:8080", "http://other:1880", "null"]) {
      assert.equal(await statusWith({ Origin, "X-Forwarded-Host": Origin.slice(7) }), 403, Origin);
    }
    assert.equal(await statusWith({ Origin: "http://cell:1880" }), 200);
    assert.equal(await statusWith({ Origin: "https://proxy", "Sec-Fetch-Site": "same-origin" }), 200);
  });

  it("ends the motion of a client that has gone, though another still watches", async () => {
    const { flow, routes, endsOf } = await bench();
    await routes.give("move", { ...STEP, position: 10_000, speed: 1 }, { client: "leaves" });
    await flow.until(async () => (await routes.status()).state === "discrete");
    await flow.until(async () => (await routes.status()).state === "standstill");
    assert.equal((await endsOf("move"))[0].result.outcome, "aborted");
  });

  it("shares a reading among all who ask at one time", async () => {
    const { flow, routes } = await bench();
    const ask = sinon.spy(flow.helper.getNode("card").deployedCard.link, "ask");
    const instant = performance.now();
    const still = sinon.stub(performance, "now").returns(instant);
    try {
      for (let asked = 0; asked < 20; asked++) await routes.live();
    } finally {
      still.restore();
    }
    assert.equal(ask.withArgs("status").callCount, 1);
  });
});

onBackend("library", "detecting cards", (start) => {
  let rig;
  afterEach(() => rig?.close());

  it("finds those of a library that is not deployed, and only reads one that is in use", async () => {
    const other = { cardNo: 5, model: "PCE-M118GL", axes: [] };
    const flow = await start({
      card: { cardNo: 2, axes: AXES },
      nodes: [],
      rig: { cards: [{ cardNo: 2, axes: AXES }, other] },
    });
    const routes = await routesOf(flow);
    await flow.enable();
    const driver = flow.driverPid();
    flow.rig.clearCalls();
    assert.deepEqual((await routes.post("detect", { library: flow.rig.library })).body, [
      { cardNo: 2, model: "PCE-M114GM", axes: 4 },
      { cardNo: 5, model: "PCE-M118GL", axes: 8 },
    ]);
    assert.deepEqual(await flow.rig.calls(), []);
    assert.deepEqual([flow.driverPid(), (await flow.status()).enabled], [driver, true]);

    rig = await startNativeRig({ cards: [other] });
    const detect = async (library = rig.library) => (await routes.post("detect", { library })).body;
    assert.deepEqual(await detect(), [{ cardNo: 5, model: "PCE-M118GL", axes: 8 }]);
    const calls = await rig.calls();
    assert.deepEqual(
      calls.map(({ name }) => name),
      ["open", "close"],
    );
    assert.notEqual(calls[0].pid, process.pid);
    assert.throws(() => process.kill(calls[0].pid, 0), { code: "ESRCH" });

    assert.match((await detect(`${rig.library}.missing`)).message, /\.missing/);
    await rig.misbehave({ name: "open", error: -14801, times: 1 });
    assert.match((await detect()).message, /OpenCardFailed/);
    await rig.misbehave({ name: "open", crash: true, times: 1 });
    assert.match((await detect()).message, /crashed or hung while it looked for cards/);
  });

  it("opens no other library beside a PCI card, which that would reset", async () => {
    const card = { model: "PCI-M114GM", axes: AXES };
    const flow = await start({ card, nodes: [] });
    const routes = await routesOf(flow);
    await flow.online();
    rig = await startNativeRig({ cards: [card] });
    assert.match((await routes.post("detect", { library: rig.library })).body.message, /would reset card/);
    assert.deepEqual(await rig.calls(), []);
  });

  it("finds the card after a deploy of a wrong number", async () => {
    const flow = await start({ card: { axes: AXES }, nodes: [{ id: "status", type: "m114-status" }] });
    const routes = await routesOf(flow);
    await flow.online();
    await flow.deploy("full", undefined, { cardNo: 9 });
    await flow.error("status");
    const { body } = await routes.post("detect", { library: flow.rig.library });
    assert.deepEqual(body, [{ cardNo: 0, model: "PCE-M114GM", axes: 4 }]);
  });
});
