// A machine that does everything at once, so that one failure shows what becomes of each kind of motion.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { X, Y, Z } from "../support/machine";
import { startNativeRig } from "../support/native/rig";
import type { NativeRig, RigOptions } from "../support/native/rig";
import { eventually } from "../support/wait";
import { httpFlow } from "./http-flow";
import type { Client } from "./http-flow";

/** However busy the computer is, the watchdog must not trip, and the path's queue must not run empty. */
const CARD = { type: "m114-card", backend: "library", watchdog: 600_000, segmentTime: 150 };
const HOMING = { ...Z, homeSpeed: 1, creepSpeed: 0.5 };
export const MAIN = { ...CARD, id: "card", name: "main", cardNo: 0, axes: [X, Y, HOMING], safeOutput2: "on" };
export const TABLE = {
  ...CARD,
  id: "table",
  name: "xy",
  cardNo: 1,
  model: "PCE-M118GL",
  axes: [
    { ...X, index: 4 },
    { ...Y, index: 5 },
  ],
};
/** Card and axis numbers. */
const AXES = [MAIN, TABLE].flatMap(({ cardNo, axes }) => axes.map(({ index }) => [cardNo, index]));

/** Each would run for minutes. */
const MOTION = [
  { id: "move", type: "m114-move", axis: "x", position: "5000", speed: "10" },
  { id: "run", type: "m114-velocity", axis: "y", velocity: "10" },
  { id: "home", type: "m114-home", axis: "z" },
  {
    id: "path",
    type: "m114-path",
    card: "table",
    format: "gcode",
    program: "G1 X3000 Y4000 F600\nG1 X0",
    programType: "str",
  },
];
const OUTPUTS = [
  { id: "train", channel: "1", action: "pulse", train: "endless", onTimeUs: "100", offTimeUs: "400" },
  { id: "brake", channel: "2", action: "write", value: "false" },
  { id: "spindle", channel: "3", action: "write", value: "true" },
].map((node) => ({ ...node, type: "m114-gpio" }));
const CAMERA = {
  id: "camera",
  type: "m114-compare",
  axis: "x",
  channel: "0",
  start: "500",
  spacing: "2.5",
  count: "1000",
};
const VALVES = {
  id: "valves",
  type: "m114-motionnet",
  action: "write",
  slave: "2",
  port: "0",
  value: "15",
  safeValue: "64",
};
export const NODES = [
  ...MOTION,
  ...OUTPUTS,
  { ...CAMERA, wires: [["answer"]] },
  VALVES,
  ...["card", "table"].flatMap((card) => [
    { id: `enable-${card}`, type: "m114-axis", card, axis: "all", action: "enable" },
    { id: `status-${card}`, type: "m114-status", card },
  ]),
  { id: "stop", type: "m114-stop" },
  { id: "sensor", type: "m114-interrupt", events: ["slow-down"], axis: "x" },
];

export type Cell = Awaited<ReturnType<typeof startCell>>;

function commandLineOf(pid: string) {
  try {
    return readFileSync(`/proc/${pid}/cmdline`, "utf8");
  } catch {
    return "";
  }
}

/** Gives whether the process was there. 0 only asks. */
function signal(pid: number, name: "SIGKILL" | 0) {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}

/** The processes that have this library. Linux also shows those that never called it. */
export async function driversOf(rig: NativeRig) {
  if (process.platform !== "linux") {
    return [...new Set((await rig.calls({ reads: true })).map(({ pid }) => pid))].filter((pid) =>
      signal(pid, 0),
    );
  }
  const mark = basename(dirname(rig.folder));
  const isOurs = (line: string) => line.includes(mark) && line.includes("main.js");
  return readdirSync("/proc").flatMap((pid) => (/^\d+$/.test(pid) && isOurs(commandLineOf(pid)) ? +pid : []));
}

export async function startCell(options: Partial<RigOptions> = {}) {
  // The machine is laid out for a faster homing, so its switch is far away.
  const farSwitch = { ...MAIN, axes: [X, Y, { ...HOMING, homeSpeed: 200, creepSpeed: 10 }] };
  const rig = await startNativeRig({ cards: [farSwitch, TABLE], ...options });
  const speeds = () => Promise.all(AXES.map(([card, axis]) => rig.card<number>(card, "trueSpeed", axis)));
  const outputs = async () => ({
    train: (await rig.card<{ train?: object }>(0, "machineChannel", 1)).train !== undefined,
    brake: await rig.card(0, "gpioOutput", 2),
    spindle: await rig.card(0, "gpioOutput", 3),
  });

  const valves = async () => (await rig.card<number[]>(0, "slavePorts", 2))[0];
  const drivers = () => driversOf(rig);
  const abruptStops = () => Promise.all([0, 1].map((card) => rig.card<number>(card, "abruptStops")));
  let pathDriver: number;
  let abruptBefore = [0, 0];

  return {
    rig,
    speeds,
    outputs,
    valves,
    drivers,
    flow: (nodes: object[] = NODES, changes = {}) =>
      httpFlow(
        [MAIN, TABLE].map((card) => ({ ...card, library: rig.library, ...changes })),
        nodes,
      ),

    /** Gives the answers to come of the move, the homing and the path. The log of calls starts anew. */
    async setGoing(client: Client) {
      await client.online();
      await Promise.all(["enable-card", "enable-table"].map((id) => client.done(id)));
      await Promise.all([CAMERA, VALVES].map(({ id }) => client.done(id)));
      const answers = Promise.all(["move", "home", "path"].map((id) => client.send(id)));
      answers.catch(() => undefined);
      await Promise.all(["run", ...OUTPUTS.map(({ id }) => id)].map((id) => client.done(id)));
      await eventually(async () => (await speeds()).every((speed) => speed !== 0), client.log);
      assert.deepEqual(await outputs(), { train: true, brake: false, spindle: true });
      assert.deepEqual([await valves(), await rig.call("get_auto_compare_status", 0, 0)], [15, 1]);
      pathDriver = (await rig.calls()).findLast(({ name }) => name === "start_tr_line2").pid;
      abruptBefore = await abruptStops();
      rig.clearCalls();
      return { answers };
    },

    /**
     * Every axis is at rest, the outputs are safe, the trigger is off, and nothing was started. The process that ran
     * the axes ramps them down. A new one has to reset the card, which stops them dead and switches the servos off.
     */
    async untilSafe(by: "ramp" | "reset" = "ramp") {
      let seen;
      const safe = JSON.stringify([AXES.map(() => 0), { train: false, brake: true, spindle: false }]);
      await eventually(
        async () => (seen = JSON.stringify([await speeds(), await outputs()])) === safe,
        () => seen,
      );
      const disarms = ({ name, inputs }) => name === "start_auto_compare" && String(inputs) === "0,0,0";
      const calls = await eventually(async () => {
        const calls = await rig.calls();
        // A path's queue runs empty by itself, so its axes may rest before their card is reset.
        const awaitsReset = by === "reset" && calls.filter(({ name }) => name === "initial").length < 2;
        return calls.some(disarms) && !awaitsReset && calls;
      });
      // The path is a chain of lines, and so is its ramp down.
      const feedsPath = ({ name, pid }) => name === "start_tr_line2" && pid === pathDriver;
      const starts = calls.filter(({ name }) => /^(start_|[ts]v_move|home_)/.test(name));
      assert.deepEqual(
        starts.filter((call) => !disarms(call) && !feedsPath(call)),
        [],
      );
      assert.deepEqual(
        await speeds(),
        AXES.map(() => 0),
      );
      const abrupt = (await abruptStops()).map((count, card) => count - abruptBefore[card]);
      const story = calls.map(({ name, inputs }) => `${name} ${inputs}`).join("\n");
      if (by === "ramp") return assert.deepEqual(abrupt, [0, 0], story);
      const resets = calls.filter(({ name }) => name === "initial").map(({ inputs }) => inputs[0]);
      assert.deepEqual(resets.sort(), [0, 1], "Each card is reset once.");
      assert.ok(abrupt[0] > 0, story);
    },

    /** The last process switched every servo off, closed the library and ended. */
    async untilClosed() {
      await eventually(async () => (await drivers()).length === 0);
      const calls = await rig.calls();
      const servos = calls.filter(({ name }) => name === "set_servo").map(({ inputs }) => String(inputs));
      assert.deepEqual(new Set(servos), new Set(AXES.map((axis) => `${axis},0`)));
      assert.equal(calls.findLast(({ name }) => name !== "int_wait")?.name, "close");
    },

    async close() {
      // Elsewhere an id from the log may be another program's by now.
      const left = process.platform === "linux" ? await drivers() : [];
      for (const pid of left) signal(pid, "SIGKILL");
      await rig.close();
    },
  };
}

export function onlyOnLinux(context: { skip(): void }, reason: string) {
  if (process.platform === "linux") return;
  console.warn(`      Skipped: ${reason}`);
  context.skip();
}
