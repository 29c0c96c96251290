// What an operator does to a running cycle.
import assert from "node:assert/strict";
import type { Random } from "../stories/random";
import type { Trial } from "./trial";

export interface Disturbance {
  /** The override at the cycle's start. */
  override?: number;
  endsCycle?: boolean;
  disturb(trial: Trial, random: Random): Promise<void>;
}

const isHeld = ({ bench }: Trial) => bench.driver.machine.state === "held";

/** Returns false if a run had reached its soft limit by then, so that the cycle cannot go on. */
async function hold(trial: Trial) {
  const { bench, command, motion } = trial;
  const { ending } = command;
  trial.expectQuickStop();
  await bench.machine("hold");
  await trial.assertStandsStill();
  assert.ok(isHeld(trial));
  if (motion.endsBy !== "lease") assert.equal(command.ending, ending, "the command ended in the hold");
  return bench.driver.machine.alarms.list.length === 0;
}

async function holdAndResume(trial: Trial) {
  if (await hold(trial)) await trial.bench.machine("resume");
}

async function jogAwayAndReturn(trial: Trial, random: Random) {
  const { bench, names, motion } = trial;
  for (const axis of random.shuffled(names).slice(0, 2)) {
    const { homeDirection } = bench.axes.find(({ name }) => name === axis);
    const awayFromHome = homeDirection === "positive" ? -1 : 1;
    const isNearHome = motion.asked.homing || motion.endsBy === "soft limit";
    const velocity = 15 * (isNearHome ? awayFromHome : random.oneOf(1, -1));
    const start = bench.judge.truePosition(axis);
    const press = { axis, lease: 2000, press: `${axis} ${bench.clock.now()}` };
    const jog = bench.send("jog", { ...press, velocity });
    await bench.until(() => jog.ending ?? Math.abs(bench.judge.truePosition(axis) - start) > 0.4);
    await bench.done("jog", { ...press, velocity: 0 });
    await bench.end(jog);
  }
  await bench.end(bench.send("machine", { action: "resume" }), ["POSITION_MISSED"]);
  await bench.machine("return");
  await bench.verdict();
}

/** Nothing moves until the reset: neither what was queued, nor a late command of the cycle, nor a manual one. */
async function halt(trial: Trial, reason: string, give: () => Promise<unknown>) {
  const { bench, command, sender, names } = trial;
  const step = { axis: names[0], mode: "relative", position: 0 };
  const queued = bench.send("move", { ...step, whenBusy: "queue" }, sender);
  trial.expectQuickStop();
  await give();
  await bench.end(command, ["done", "lease", "stopped", reason]);
  await bench.end(queued, ["done", "stopped", reason]);
  await bench.until(() => !bench.driver.scheduler.busy);
  await trial.assertStandsStill(async () => {
    await bench.end(bench.send("move", { ...step, position: 1 }, sender), ["stopped"]);
    await bench.end(bench.send("move", { ...step, position: 1 }), ["MACHINE_STOPPED"]);
    await bench.end(bench.send("machine", { action: "resume" }), ["MACHINE_STOPPED"]);
  });
}

const stop = (trial: Trial) => halt(trial, "stopped", () => trial.bench.machine("stop"));
const setOverride = ({ bench }: Trial, value: number) => bench.machine("override", { value });

export const DISTURBANCES: Record<string, Disturbance> = {
  "a hold": { disturb: holdAndResume },
  "a hold, a jog and a return": {
    async disturb(trial, random) {
      if (!(await hold(trial))) return;
      await jogAwayAndReturn(trial, random);
      await trial.bench.machine("resume");
    },
  },
  "a door that opens": {
    async disturb(trial) {
      const { bench } = trial;
      trial.expectQuickStop();
      await bench.done("io", { output: "open", value: true });
      await bench.until(() => isHeld(trial) || !bench.driver.scheduler.busy);
      await bench.until(() => !bench.driver.scheduler.busy);
      await trial.assertStandsStill();
      await bench.done("io", { output: "open", value: false });
      if (!isHeld(trial) || bench.driver.axes.some(({ fault }) => fault)) return;
      await bench.machine("reset");
      await bench.machine("resume");
    },
  },
  "three holds in a row": {
    async disturb(trial, random) {
      for (let count = 0; count < 3; count++) {
        await holdAndResume(trial);
        await trial.bench.pass(random.oneOf(0, 1, 2, 3, random.between(4, 60)));
      }
    },
  },
  "a lower override": {
    async disturb(trial, random) {
      await trial.slowDown(random.oneOf(1, 10, 50, 90, 99));
      await setOverride(trial, 100);
    },
  },
  "a higher override": { override: 30, disturb: (trial) => setOverride(trial, 100) },
  "a knob that is turned to and fro": {
    override: 60,
    async disturb(trial, random) {
      for (let count = 0; count < 8; count++) {
        await setOverride(trial, Math.round(random.between(1, 100)));
        await trial.bench.pass(random.oneOf(0, 1, 5, random.between(6, 80)));
      }
      await setOverride(trial, 100);
    },
  },
  "a new override, and a hold in its ramp": {
    override: 60,
    async disturb(trial, random) {
      await setOverride(trial, random.oneOf(5, 40, 100));
      await trial.bench.pass(random.between(1, 40));
      await holdAndResume(trial);
      await setOverride(trial, 100);
    },
  },
  "a machine stop": { endsCycle: true, disturb: stop },
  "a machine stop in a gentle stop": {
    endsCycle: true,
    async disturb(trial, random) {
      const gentle = trial.bench.send("stop", { axis: ["all"], mode: "ramp" });
      await trial.bench.pass(random.oneOf(0, 1, random.between(2, 60)));
      await stop(trial);
      await trial.bench.end(gentle);
    },
  },
  "a deploy": {
    endsCycle: true,
    disturb: (trial) =>
      halt(trial, "deploy", async () => {
        trial.bench.driver.machine.abortForDeploy();
        trial.bench.driver.cancel(trial.sender.owner);
      }),
  },
};
