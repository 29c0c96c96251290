// Each example from its Inject node "Start" to its Debug node "Finished", with the card switched to the library.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { exampleFiles, readExample } from "../../scripts/examples";
import { MOSQUITTO, startMosquitto } from "../support/mosquitto";
import { NodeRedProcess } from "../support/node-red-process";
import { ExampleRun } from "./example-run";
import { assertOnPath } from "./judge";
import type { Asked } from "./judge";
import { poll } from "./rig";
import { Drawing } from "./shapes";

/** What an example's own numbers say must happen. One that is not listed still gets the judge's verdict. */
interface Expected {
  asked?: Asked;
  end?: Record<string, number>;
  /** From the home position on. */
  path?: Drawing;
  check?: (run: ExampleRun) => void;
  without?: string;
  leftOut?: string;
}

const XYZ = ["x", "y", "z"];

const EXPECTED: Record<string, Expected> = {
  "demo.json": { asked: { sCurve: true }, end: { x: 150, y: 0, z: 0 } },
  "dispensing-path.json": {
    path: new Drawing(["x", "y"], [0, 0])
      .line(30, 20)
      .line(90, 20)
      .arc([90, 30], 90)
      .line(100, 60)
      .arc([90, 60], 90)
      .line(30, 70)
      .arc([30, 60], 90)
      .line(20, 30)
      .arc([30, 30], 90),
  },
  "fault-and-reset.json": { end: { x: 0 } },
  // The program's origin is (50, 40, 20).
  "g-code.json": {
    path: new Drawing(XYZ, [0, 0, 0])
      .line(0, 0, 25)
      .line(50, 40, 25)
      .line(50, 40, 19)
      .line(90, 40, 19)
      .arc([90, 50], 180)
      .line(50, 60, 19)
      .arc([50, 50], 180)
      .line(50, 40, 25),
  },
  "indexing-table.json": { asked: { sCurve: true }, end: { table: 0 } },
  "interpolation.json": {
    path: new Drawing(XYZ, [0, 0, 0]).line(60, 40, 10).arc([80, 40], -180).arc([90, 40], 360, 5),
  },
  "license-and-raw-calls.json": {
    without: "its licence nodes, as the reference card never runs those functions",
    end: { x: 10 },
    check: ({ log }) => assert.match(log, /\[debug:Finished\] 5000\s/),
  },
  "line-scan-trigger.json": {
    end: { x: 120, z: 50 },
    check({ card, judge }) {
      const firedOn = (index: number, name: string) =>
        card
          .triggers()
          .flatMap(({ axis, position }) => (axis === index ? judge.inUnits(name, position) : []));
      assert.deepEqual(
        firedOn(0, "x"),
        Array.from({ length: 2000 }, (_, line) => (200 + line) / 20),
      );
      assert.deepEqual(firedOn(2, "z"), [5, 12.5, 40]);
    },
  },
  "operator-panel.json": { end: { x: 0, y: 0, z: 0 } },
  "pick-and-place.json": { end: { x: 0, y: 0, z: 40 } },
  "remote-control.json": { end: { x: 120, y: 80, z: 25 } },
  "remote-io.json": { leftOut: "the reference card has no Motionnet" },
  "sensor-stops-conveyor.json": {
    check({ card, judge }) {
      // The part arrives after a second at 100 mm/s. Without the sensor, the belt would feed 5 m.
      const fed = judge.truePosition("belt");
      assert.ok(fed > 90 && fed < 300, `the belt stopped after ${fed} mm`);
      assert.equal(card.output(0), false);
    },
  },
  "station.json": { leftOut: "the reference card has no Motionnet" },
  "tool-length-probe.json": {
    end: { z: 60 },
    check: ({ log }) => assert.match(log, /\[debug:Finished\] 32\.35\s/),
  },
};

describe("the examples", () => {
  let red: NodeRedProcess;
  let run: ExampleRun | undefined;
  let broker;
  before(async () => (red = await NodeRedProcess.start({ dashboard: true })));
  afterEach(async () => {
    await run?.close();
    await broker?.stop();
    run = broker = undefined;
  });
  after(() => red?.stop());

  for (const file of exampleFiles()) {
    const { asked, end, path, check, without, leftOut } = EXPECTED[file] ?? {};
    const nodes = readExample(file);
    const brokers = nodes.filter(({ type }) => type === "mqtt-broker");
    const reason = leftOut ?? (brokers.length > 0 && !MOSQUITTO && "Mosquitto is not installed");
    if (reason) {
      it.skip(`leave out ${file}: ${reason}`);
      continue;
    }

    it(`run ${file}${without ? `, without ${without}` : ""}`, async () => {
      if (brokers.length > 0) broker = await startMosquitto();
      for (const node of brokers) Object.assign(node, { broker: "127.0.0.1", port: String(broker.port) });
      run = new ExampleRun(red, nodes);
      await run.deploy();
      if (broker) {
        await poll(() => run.log.match(/Connected to broker/g)?.length === brokers.length, "the broker");
        // The flow takes no command that is dated within a second of its start.
        await sleep(1100);
      }
      await run.runToTheEnd();

      const motion = run.judge.verdict({ corners: path !== undefined, ...asked });
      run.judge.assertAsReported(await run.status());
      run.judge.assertAt(path?.target ?? end ?? {});
      if (path) assertOnPath(motion.of(...path.axes), path.points);
      check?.(run);
    });
  }
});
