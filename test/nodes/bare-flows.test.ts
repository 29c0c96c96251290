// Flows as a person or a program writes them: only the main fields, numbers as texts, and no fooType.
import assert from "node:assert/strict";
import { onBackend } from "../support/flow";

const axis = (index: number, name: string) => ({
  ...{ index: String(index), name, unit: "mm", pulsesPerUnit: "100" },
  ...{ speed: "40", maxSpeed: "200", accel: "400", min: "-5", max: "300" },
});
const card = { axes: [axis(0, "x"), axis(1, "y"), axis(2, "z")] };

/** Each node, and what it must give on its first output: `payload` for a reader, `at` for a command. */
const STEPS: [type: string, fields: object, expected?: { at?: object; payload?: unknown }][] = [
  ["axis", { axis: "all", action: " Enable " }],
  ["home", { axis: "z, x,1" }, { at: { z: 0, x: 0, y: 0 } }],
  ["move", { axis: 0, position: "12.5", speed: "", after: [] }, { at: { x: 12.5 } }],
  ["move", { axis: "Y", mode: "relative", position: 10, after: ["x"] }, { at: { y: 10 } }],
  ["interpolate", { axis: ["x", "y"], target: ["20", 20], center: [] }, { at: { x: 20, y: 20 } }],
  [
    "interpolate",
    { shape: "arc", axis: "x,y", target: { x: 30, y: 20 }, center: [], radius: "5", direction: "CCW" },
    { at: { x: 30, y: 20 } },
  ],
  [
    "interpolate",
    { shape: "helix", axis: "x,y,z", target: [20, 20, 5], center: [25, 20, 0] },
    { at: { x: 20, y: 20, z: 5 } },
  ],
  ["path", { format: "gcode", axis: [], program: "G21 G90\nG1 X1 Y2 F3000" }, { at: { x: 1, y: 2 } }],
  ["path", { action: "check", format: "gcode", program: "G0 Z1" }, { at: { z: 5 } }],
  ["path", { action: "pause" }],
  ["path", { action: "resume" }],
  ["status", { axis: "x", interval: "0", property: "position" }, { payload: 1 }],
  ["call", { function: "_m114_get_position", args: ["1"] }, { payload: 200 }],
  ["compare", { axis: "z", action: "trigger", positions: ["6", 7] }],
  ["compare", { axis: "x", channel: "0", action: "interval", start: "2", spacing: "1", count: "3" }],
  ["compare", { axis: "y", channel: "1", action: "table", positions: [3, 4] }],
  ["compare", { axis: "x", action: "watch", positions: [4] }],
  ["compare", { channel: 0, action: "force" }],
  ["compare", { action: "cancel" }],
  ["velocity", { axis: "x", velocity: "1" }],
  ["axis", { axis: "x", action: "enable" }],
  ["axis", { axis: "x", action: "change-speed", value: "2" }],
  ["stop", {}],
  ["jog", { axis: "x", velocity: "0" }],
  ["axis", { axis: "x", action: "set-position", value: "7" }, { at: { x: 7 } }],
  ["axis", { axis: "x", action: "set-counter", value: "0" }],
  ["simulate", { axis: "x", signal: "latch", value: "true" }],
  ["latch", { axis: "x" }, { payload: 7 }],
  ["gpio", { channel: "2", action: "write", value: "1" }],
  ["gpio", { channel: 2, action: "read-output" }, { payload: true }],
  ["motionnet", { action: "write", ring: "0", slave: "0", port: "2", bit: "0", value: "1" }],
  ["motionnet", { action: "read", ring: 0, slave: 0, port: 2 }, { payload: 1 }],
];

onBackend("simulator", "a flow with only the main fields", (start) => {
  it("runs every node", async () => {
    const nodes = STEPS.map(([type, fields], place) => ({
      id: `n${place}`,
      type: `m114-${type}`,
      ...fields,
    }));
    const flow = await start({
      card,
      nodes: [
        ...nodes,
        { id: "events", type: "m114-interrupt", axis: "y", events: ["stopped"] },
        { id: "jog", type: "m114-jog", axis: "y", velocity: "1", lease: "20" },
        { id: "license", type: "m114-license" },
      ],
    });
    for (const [place, [type, fields, { at, payload = "kept" } = {}]] of STEPS.entries()) {
      const msg = await flow.done(`n${place}`, { payload: "kept" });
      const what = `${type} ${JSON.stringify(fields)}`;
      assert.deepEqual(msg.payload, payload, what);
      if (at) assert.deepEqual(msg.m114.positions, at, what);
    }
    assert.equal((await flow.aborted("jog")).m114.reason, "lease");
    assert.match((await flow.done("license")).payload, /^[\da-f]{16}$/);
    assert.ok(flow.from("events").some(({ payload }) => payload.axis === "y" && payload.position === 10));
  });
});
