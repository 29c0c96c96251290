// A sound cycle that an operator holds, jogs and slows at random. It must end where its commands alone would take it.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import type { Random } from "../reference/stories/random";
import { eventually } from "../support/wait";
import { machine, readMotion, send, tally } from "./soak-flow";
import { NAMES, pulsesBetween } from "./steps";

const COMMANDS_IN_A_BRANCH = 4;
const HOLDS = 3;
const RAMPS = { accel: 2000, decel: 700, profile: "trapezoid" };
const QUEUED = { whenBusy: "queue" };

type Positions = Record<string, number>;
type Command = [node: string, values: object];

async function done(answer: ReturnType<typeof send>) {
  const { ending, ...msg } = await answer;
  assert.equal(ending, "done", `${JSON.stringify(msg)} ended as: ${ending}`);
  return msg;
}

function moveTo(axis: string, position: number, mode = "absolute"): Command {
  return ["move", { axis, mode, position, speed: 150, ...RAMPS, ...QUEUED }];
}

/** Far enough from the limits for any arc. `at` is where the commands so far end. */
function nextOnTable(at: Positions, random: Random): Command {
  const [x, y, z] = [random.between(4, 15), random.between(4, 15), random.between(4, 15)];
  const kind = random.oneOf("relative", "line", "arc", "path");
  const distance = z - at.z;
  Object.assign(at, kind === "relative" ? { z } : { x, y });
  const both = { axis: ["x", "y"], target: [x, y], ...QUEUED };
  if (kind === "relative") return moveTo("z", distance, kind);
  if (kind === "line") return [kind, { ...both, speed: 120 }];
  if (kind === "arc") return [kind, { ...both, shape: kind, radius: 14, direction: "cw" }];
  const program = `G21 G90\nG2 I1.5 F6000\nG4 P0.01\nG1 X${y} Y${x}\nG1 X${x} Y${y}`;
  return [kind, { axis: ["x", "y", "z"], format: "gcode", program, ...QUEUED }];
}

function nextTurn(at: Positions, random: Random): Command {
  // Each leaves 0.3 of a pulse over, which a hold must not lose.
  const distance = random.oneOf(1, -1) * Math.round(random.between(5, 50)) + 0.003;
  at.r += distance;
  return moveTo("r", distance, "relative");
}

/** Further than the `inPositionWindow`, within which an axis counts as in place. */
async function jogAway(axis: string, velocity: number) {
  const position = async () => (await send("status")).payload[axis].command;
  const start = await position();
  let hasEnded = false;
  const pressed = send("jog", { axis, velocity, lease: 1000 }).then(() => (hasEnded = true));
  await eventually(async () => hasEnded || Math.abs((await position()) - start) > 0.5);
  await Promise.all([pressed, done(send("jog", { axis, velocity: 0, lease: 1000 }))]);
}

async function holdAndResume(random: Random) {
  await done(machine("hold"));
  const held = await readMotion();
  await done(machine("override", { value: random.oneOf(10, 30, 100) }));
  assert.deepEqual(await readMotion(), held, "an axis moves in a hold");
  if (random.chance()) {
    await done(machine("override", { value: 100 }));
    await jogAway(random.oneOf(...NAMES), random.oneOf(10, -10));
    await done(machine("return"));
  }
  await done(machine("resume"));
  tally.resumes++;
}

/** The axes must be homed, and the machine idle. */
export async function runDisturbedCycle(random: Random) {
  const at: Positions = { x: 5, y: 5, z: 5, r: 5 };
  await done(machine("override", { value: 100 }));
  await Promise.all(NAMES.map((name) => done(send(...moveTo(name, at[name])))));
  await done(machine("override", { value: 30 }));
  const { m114Cycle } = await done(machine("start"));

  async function branch(commands: Command[]) {
    for (const [node, values] of commands) await done(send(node, values, m114Cycle));
  }
  async function operator() {
    for (let count = 0; count < HOLDS; count++) {
      await sleep(random.between(0, 6));
      await holdAndResume(random);
    }
    await done(machine("override", { value: 100 }));
  }
  const branches = [nextOnTable, nextTurn].map((next) =>
    Array.from({ length: COMMANDS_IN_A_BRANCH }, () => next(at, random)),
  );
  let isOver = false;
  // A command that fails in a cycle never ends. It holds the machine, with an alarm.
  const alarms = async () => JSON.stringify((await machine("read")).payload);
  await Promise.all([
    Promise.all([...branches.map(branch), operator()]).finally(() => (isOver = true)),
    eventually(() => isOver).catch(async () => assert.fail(`The cycle hangs: ${await alarms()}`)),
  ]);
  await done(machine("finish", {}, m114Cycle));

  const { payload } = await send("status");
  for (const name of NAMES) {
    const { command } = payload[name];
    const sentence = `${name} is at ${command}, not at ${at[name]}, after ${JSON.stringify(branches)}`;
    assert.ok(pulsesBetween(name, command, at[name]) <= 0.501, sentence);
  }
  tally.cycles++;
}
