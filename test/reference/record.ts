// Runs raw calls on the reference card with a stepped clock, so that a run gives the same result every time.
import { CALL_MS, isRead, stepsOf } from "../simulator/library/recording";
import type { Recording, Sample } from "../simulator/library/recording";
import type { Run, Step } from "../simulator/library/runs";
import { referenceCard } from "./card";
import { callCommand } from "./card/prototypes";

const AXES = [0, 1, 2, 3];
/** The model has doubts about these, and the simulator follows what it does. */
const ALLOWED = /an automatic ramp-down point after a change of slope/;
const OPENING = [
  callCommand("open", []),
  callCommand("initial", [0]),
  ...AXES.flatMap((axis) => [
    callCommand("set_pls_outmode", [0, axis, 0]),
    callCommand("set_servo", [0, axis, 1]),
  ]),
];

function commandsOf(step: Step): string[] {
  if (typeof step === "number") return [`step ${step / 1000}`];
  if (!Array.isArray(step)) return [`input 0 ${step.input} ${Number(step.on)} inf`];
  return [callCommand(step[0], [0, ...step.slice(1)]), ...commandsOf(CALL_MS)];
}

const rounded = (value: number) => Number(value.toFixed(1)) || 0;

/** Keeps `count` samples from the middle of the motion. */
export function record(dll: string, run: Run, count = 5): Recording {
  const { switches, rampsEarly, reloadAtStop } = run;
  const card = referenceCard({ dll, axes: [switches], rampsEarly, reloadAtStop });
  card.run("step 0", ...OPENING, "step 0.01", ...stepsOf(run).flatMap(commandsOf));
  const calls = card.calls().slice(OPENING.length);
  const traces = AXES.map((axis) => card.trace(axis));
  const misused = card.unmodelled().some(({ what }) => !ALLOWED.test(what));
  card.remove();

  const moved = traces.slice(0, traces.findLastIndex((trace) => trace.some(({ position }) => position)) + 1);
  const rows = traces[0].map(({ t }, row): Sample => {
    const states = moved.flatMap((trace) => [trace[row].position, trace[row].speed]);
    return [1000 * (t - calls[0].t), ...states].map(rounded);
  });
  const spread = Array.from({ length: count }, (_, place) => ((place + 0.5) * rows.length) / count);
  const kept = new Set([...spread.map(Math.floor), rows.length - 2, rows.length - 1]);
  return {
    answers: calls
      .filter(({ name, refused }) => refused || isRead(name))
      .map(({ returns, outputs, refused }) => (refused ? returns : (outputs[0] ?? returns))),
    samples: rows.filter((_, row) => kept.has(row)),
    misused,
  };
}
