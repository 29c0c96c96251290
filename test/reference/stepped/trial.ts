// One cycle of one motion, and what must hold however it is disturbed.
import assert from "node:assert/strict";
import { near } from "../../path/bench";
import { assertNoFaster, assertOnPath, type Asked } from "../judge";
import type { Axis } from "../machine";
import type { Motion } from "../trace";
import type { Bench, Command } from "./bench";
import type { CycleMotion } from "./motions";

/** A scan to see the command, and a sample of the trace on each side. */
const REACTION_SECONDS = 0.003;
/** The card's steepest ramp takes two ticks for each of up to 65,535 speed steps. An S-curve takes twice that. */
const STEEPEST_RAMP_SECONDS = (2 * 65_535) / 4_915_200;
const RUN_MS = 100;

export class Trial {
  readonly names: string[];
  command: Command;
  sender: { owner: string; cycle: string };
  /** When the command was sent, on the card's clock. */
  began: number;
  private readonly axes: Axis[];
  private start: number[];
  private asked: Asked;
  /** All that the cycle itself has moved. */
  private travelled: Motion | undefined;
  /** Checks that wait for the next verdict. */
  private readonly checks: ((motion: Motion) => void)[] = [];

  constructor(
    readonly bench: Bench,
    readonly motion: CycleMotion,
  ) {
    this.names = Object.keys(motion.from);
    this.axes = this.names.map((name) => bench.axes.find((axis) => axis.name === name));
    this.asked = motion.asked;
  }

  async begin(override: number) {
    const { bench, motion } = this;
    await bench.goTo(motion.from);
    this.start = this.truePositions();
    await bench.machine("override", { value: override });
    const { cycle } = await bench.machine("start");
    this.sender = { owner: "motion", cycle };
    this.began = bench.card.now();
    this.command = motion.send(this.sender);
  }

  /** Call it as a hold, a machine stop or a deploy is given. The axes must then brake at their `stopDecel`. */
  expectQuickStop() {
    const { bench, axes, motion } = this;
    const { corners, sCurve } = motion.asked;
    const since = bench.card.now();
    this.asked = { ...this.asked, quickStop: true };
    // The axes of a path stop together, so the one that needs longest decides.
    const longest = (speedOf: (axis: Axis) => number) =>
      Math.max(...axes.map((axis) => Math.abs(speedOf(axis)) / axis.stopDecel));
    const speeds = this.names.map((name) => bench.judge.trueSpeed(name));
    const ramp = longest(({ name }) => (corners ? Math.hypot(...speeds) : bench.judge.trueSpeed(name)));
    // An S-curve that is ramping down already keeps its flat end.
    const flatEnd = sCurve ? longest(() => motion.speed) / 8 : 0;
    const steepest = STEEPEST_RAMP_SECONDS * (sCurve ? 2 : 1);
    // With a `maxAccel`, the card may have to take its next gentler ramp. A curve needs a part of the acceleration.
    const share = corners ? 1.5 : axes.some(({ maxAccel }) => maxAccel) ? 1.5 : 1.02;
    const allowed =
      Math.max(ramp * share, steepest) + flatEnd + REACTION_SECONDS + (corners ? this.queueSeconds : 0);
    const slow = Math.hypot(...axes.map((axis) => this.slowSpeedOf(axis)));
    this.checks.push((all) => {
      const { times, speeds: later } = all.between(since);
      const seconds = (times[later.findLastIndex((speed) => speed > slow)] ?? since) - since;
      assert.ok(seconds <= allowed, `it braked from (${speeds}) in ${seconds} s, not in ${allowed} s`);
    });
  }

  /** Lowers the override, and waits until the axes must have slowed down. */
  async slowDown(value: number) {
    const { bench, motion, axes } = this;
    await bench.machine("override", { value });
    if (motion.speed === undefined) return;
    const decel = Math.min(motion.decel ?? Infinity, ...axes.map(({ accel }) => accel));
    await bench.pass(1000 * ((1.5 * motion.speed) / decel + 2 * STEEPEST_RAMP_SECONDS + this.queueSeconds));
    const since = bench.card.now();
    await bench.pass(80);
    const until = bench.card.now();
    const speed = Math.max((motion.speed * value) / 100, ...axes.map(({ startSpeed = 0 }) => startSpeed));
    this.checks.push((all) => assertNoFaster(all.between(since, until), speed));
  }

  /** The machine stands truly still for a while, whatever is sent meanwhile. */
  async assertStandsStill(meanwhile?: () => Promise<void>) {
    await this.verdict();
    await meanwhile?.();
    await this.bench.pass(50);
    assert.equal((await this.bench.verdict()).times.length, 0, "an axis moved");
  }

  /** Lets the cycle run to its end. Gives the way of each axis, which for a run or a jog is a matter of time. */
  async finish() {
    const { bench, motion, command, names } = this;
    const { machine } = bench.driver;
    if (motion.endsBy === "soft limit") {
      await bench.until(() => machine.state === "held" && bench.status().x.speed === 0);
      assert.deepEqual(
        machine.alarms.list.map(({ code }) => code),
        ["SOFT_LIMIT"],
      );
      await bench.machine("stop");
      // A run is done when it is at speed, which it may never have been.
      await bench.end(command, ["done", "stopped"]);
    } else {
      await bench.end(command, motion.endsBy === "lease" ? ["lease", "stopped"] : ["done"]);
      if (motion.endsBy === "finish") await this.assertRunsOn();
      await bench.done("machine", { action: "finish" }, this.sender);
    }
    if (motion.asked.homing) bench.judge.homed(names[0]);
    await this.verdict();
    if (motion.points) assertOnPath(this.travelled, motion.points);
    const way = this.truePositions().map((position, place) => position - this.start[place]);
    await this.tidyUp();
    return { way, times: this.travelled.times.map((time) => Math.round(1000 * (time - this.began))) };
  }

  /** For a cycle that a stop has ended. */
  async abandon() {
    const { points } = this.motion;
    if (points && this.travelled.times.length > 0) assertOnPath(this.travelled, points, { whole: false });
    await this.tidyUp();
  }

  private async assertRunsOn() {
    const { bench, motion, names } = this;
    const wanted = (motion.speed * bench.driver.machine.override) / 100;
    const speed = () => Math.abs(bench.judge.trueSpeed(names[0]));
    await bench.until(() => Math.abs(speed() - wanted) <= wanted / 100);
    await bench.pass(RUN_MS);
    near(speed(), wanted, wanted / 100);
  }

  private async verdict() {
    const { motion } = this;
    const stretch = (await this.bench.verdict(this.asked)).of(...this.names);
    for (const check of this.checks.splice(0)) check(stretch);
    if (motion.speed) assertNoFaster(stretch, motion.speed);
    this.travelled = this.travelled?.concat(stretch) ?? stretch;
  }

  private async tidyUp() {
    const { bench, names } = this;
    await bench.machine("reset");
    await bench.machine("override", { value: 100 });
    assert.equal(bench.driver.machine.state, "idle");
    const status = bench.status();
    const unhomed = names.filter((name) => !status[name].homed);
    if (this.motion.asked.homing && unhomed.length > 0) await bench.home(unhomed);
    else assert.deepEqual(unhomed, [], "an axis has lost its homing");
  }

  /** A blend first runs the moves that the card holds. docs/paths.md gives their time. */
  private get queueSeconds() {
    return (27 * Math.max(5, 1.1 * this.bench.tick)) / 1000;
  }

  private truePositions() {
    return this.names.map((name) => this.bench.judge.truePosition(name));
  }

  /** A motor stops at once from this speed. Its last pulse may take a while. */
  private slowSpeedOf({ startSpeed = 0, creepSpeed, stopDecel, pulsesPerUnit }: Axis) {
    const homing = this.motion.asked.homing ? 2 * creepSpeed : 0;
    return 1.01 * Math.max(startSpeed, homing, Math.sqrt(stopDecel / pulsesPerUnit / 2));
  }
}
