// The rows on simulated time. They give the same figures on every computer.
import { SCAN_MS } from "../../lib/motion/core/card";
import { CAM_PROGRAMS, mixedPass } from "../cam-programs";
import type { Finding } from "../figures";
import type { Row } from "../rig";
import { SimulatedCard, stepsOf } from "../simulated";
import { yardstickTime } from "../yardstick";

const seconds = (name: string, milliseconds: number): Finding["ours"] => ({
  name,
  values: [milliseconds / 1000],
});

export const cam: Row = async () => {
  const [times, estimates]: [Finding[], Finding[]] = [[], []];
  for (const [name, program] of Object.entries(CAM_PROGRAMS)) {
    const steps = stepsOf(program());
    const card = await SimulatedCard.open();
    const { estimatedTime } = await card.settled(card.check(steps));
    const { duration } = await card.settled(card.run(steps));
    const yardstick = seconds("grbl-style planner", yardstickTime(steps));
    times.push({ ours: seconds(`Run time: ${name}`, duration), baseline: yardstick, unit: "s", most: 1.1 });
    const error = seconds(`Error of \`estimatedTime\`: ${name}`, Math.abs(estimatedTime - duration));
    estimates.push({ ours: error, baseline: seconds("the run", duration), unit: "s", most: 0.02 });
  }
  return [...times, ...estimates];
};

/** In mm/s. Rounding to pulses makes one move this much faster than the next. */
const SPEED_NOISE = 0.25;

/** The ms from a stop until the axes were last at the highest speed that they reach after it. */
async function brakingDelay(program: string, moment: number): Promise<number> {
  const card = await SimulatedCard.open();
  const path = card.run(stepsOf(program));
  await card.pass(moment);
  const stopped = card.stop();
  const speeds: number[] = [];
  await card.until(() => speeds.push(card.speed) > 0 && card.speed === 0);
  await card.settled(Promise.all([stopped, path]));
  const highest = Math.max(...speeds);
  return speeds.findLastIndex((speed) => speed > highest - SPEED_NOISE);
}

async function ridesOut(program: string, moment: number, stall: number): Promise<boolean> {
  const card = await SimulatedCard.open();
  const path = card.run(stepsOf(program));
  await card.pass(moment);
  card.stall(stall);
  return card.settled(path).then(
    () => true,
    () => false,
  );
}

/** The longest gap between two scans that the path survives, wherever in a move it begins. */
async function longestStall(name: string, program: string): Promise<Finding> {
  let stall = 50;
  for (let moment = 200; moment < 220; moment++) while (!(await ridesOut(program, moment, stall))) stall--;
  return { ours: { name: `Stall that a blend rides out: ${name}`, values: [stall] }, unit: "ms" };
}

export const braking: Row = async () => {
  const delays: number[] = [];
  for (let moment = 20; moment < 2000; moment += 23) delays.push(await brakingDelay(mixedPass(), moment));
  const zigzag = Array.from({ length: 80 }, (_, at) => `X${0.25 * (at + 1)} Y${0.001 * (at % 2)}`);
  return [
    {
      ours: { name: "Stop in a blend until braking begins, at worst", values: [Math.max(...delays)] },
      baseline: { name: "scan period", values: [SCAN_MS] },
      unit: "ms",
      most: 45,
    },
    await longestStall("long segments", "G1 X25 F3000\nX26 Y0.01"),
    await longestStall("segments of 5 ms", ["G1 F3000", ...zigzag].join("\n")),
  ];
};
