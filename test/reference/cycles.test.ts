// Every kind of motion meets every kind of disturbance, at chosen milliseconds. A seed decides all, the timing too.
import assert from "node:assert/strict";
import type { Axis } from "./machine";
import { Bench } from "./stepped/bench";
import { DISTURBANCES } from "./stepped/disturbances";
import { longMotions, MOTIONS, type CycleMotion } from "./stepped/motions";
import { Trial } from "./stepped/trial";
import { Random } from "./stories/random";
import { axesOf, buildOf, wholeNumber } from "./stories/setting";

const FIRST_SEED = wholeNumber("REFERENCE_SEED", 1);
const MACHINES = wholeNumber("REFERENCE_MACHINES", 3);
const MOMENTS = wholeNumber("REFERENCE_MOMENTS", 1);
/** A command with these ramps would take far too long to stop by itself. */
const GENTLE = { accel: 250, decel: 100 };

/** About that of Windows. */
const COARSE_TICK_MS = 16;

/** Every third story has a rotary axis. */
function machineOf(seed: number) {
  const random = new Random(seed);
  const axes = axesOf(3 * seed, random).map((axis): Axis => {
    const stopDecel = axis.accel * random.oneOf(1, 2.5);
    // The card's switches see the motor and not the load, so a homing with backlash must not reverse.
    const slack = axis.name === "z" ? { backlash: 0.1, homeMode: 0 } : { backlash: 0 };
    return { ...axis, stopDecel, ...slack, ...(seed % 4 > 1 && { maxAccel: stopDecel }) };
  });
  return { axes, build: buildOf(3 * seed), tick: seed % 3 === 0 ? COARSE_TICK_MS : 1 };
}

/** In ms from the command. `times` are those at which the undisturbed motion ran. */
function momentsOf(times: number[], random: Random) {
  const [first, last] = [times[0], times.at(-1)];
  return [
    random.oneOf(0, first, first + 1),
    last - random.between(4, Math.min(100, last / 2)),
    random.between(first, last),
    last - random.oneOf(0, 1, 2, 3),
    random.between(first, last),
  ].map(Math.round);
}

describe("cycles on a stepped clock", () => {
  for (let seed = FIRST_SEED; seed < FIRST_SEED + MACHINES; seed++) {
    const { axes, build, tick } = machineOf(seed);

    describe(`machine ${seed}, a ${build.model} with a scan each ${tick} ms`, () => {
      let bench: Bench;
      const open = () => (bench = new Bench(axes, build, tick)).open();
      before(open);
      after(() => bench?.card.remove());

      // A test that fails may leave a cycle or a fault, so the next one gets a new machine.
      afterEach(async function () {
        if (this.currentTest.state !== "failed") return;
        bench.card.remove();
        await open();
      });

      Object.entries(MOTIONS).forEach(([name, make], kind) => {
        it(`disturbs ${name}`, async () => {
          const random = new Random(100 * seed + kind);
          const ramps = (seed + kind) % 3 === 0 ? {} : GENTLE;
          const motion = { ...ramps, ...make(bench, random, ramps) };
          let doing = "undisturbed";
          try {
            await disturbInEveryWay(motion, random, seed + kind, (what) => (doing = what));
          } catch (cause) {
            const parts = [{ ...motion, points: undefined }, build, ...axes].map((part) =>
              JSON.stringify(part),
            );
            throw new Error([`${doing}: ${cause.message}`, ...parts].join("\n"), { cause });
          }
        });
      });

      it("keeps the last ramp before a soft limit, whenever the override rises", async () => {
        const random = new Random(seed);
        for (const motion of longMotions(bench)) {
          const starts = new Set<number>();
          // At half speed it takes a second. A late rise needs a stop and a new start.
          for (let count = 0; count < 5 * MOMENTS; count++) {
            const trial = new Trial(bench, motion);
            await trial.begin(50);
            await bench.pass((200 * (count + random.between(0, 0.5))) / MOMENTS);
            await bench.machine("override", { value: 100 });
            await bench.pass(150);
            starts.add(bench.card.calls(/^start_/).length);
            await trial.finish();
          }
          assert.deepEqual([...starts].sort(), [1, 2], "it must speed up both on the fly and from rest");
        }
      });

      async function disturbInEveryWay(motion: CycleMotion, random: Random, turn: number, note) {
        const undisturbed = new Map<number, { way: number[]; times: number[] }>();
        for (const [name, { override = 100, endsCycle, disturb }] of Object.entries(DISTURBANCES)) {
          if (!undisturbed.has(override)) {
            note(`undisturbed at ${override} %`);
            const trial = new Trial(bench, motion);
            await trial.begin(override);
            undisturbed.set(override, await trial.finish());
          }
          const expected = undisturbed.get(override);
          for (let count = 0; count < MOMENTS; count++) {
            const moments = momentsOf(expected.times, random);
            const moment = moments[turn++ % moments.length];
            note(`${name} at ${moment} of ${expected.times.at(-1)} ms`);
            const trial = new Trial(bench, motion);
            await trial.begin(override);
            await bench.pass(moment);
            await disturb(trial, random);
            if (endsCycle) await trial.abandon();
            else assertSameWay(motion, (await trial.finish()).way, expected.way);
          }
        }
      }
    });
  }
});

/** A homing may end anywhere beyond its switch. The judge checks its zero. */
function assertSameWay({ endsBy, asked }: CycleMotion, way: number[], undisturbed: number[]) {
  if (endsBy === "finish" || endsBy === "lease" || asked.homing) return;
  const isSame = way.every((length, place) => Math.abs(length - undisturbed[place]) < 1e-9);
  assert.ok(isSame, `it went (${way}), but (${undisturbed}) when undisturbed`);
}
