// Gives an open card new settings. Only an axis that has become another one loses its position and its servo.
import type { CardSettings } from "../../contract/card-fields";
import { formerAxis, unhomingChanges } from "../../contract/settings-change";
import type { Axis } from "../axis/axis";
import { runInBackground } from "../core/background";
import type { Card } from "../core/card";
import { until, type Steps } from "../core/steps";
import type { MotionCard } from "../features";
import type { Machine } from "../machine/machine";

/** The stop must not cancel the commands of the new flows, which may have their tickets already. */
const NO_TICKET = -Infinity;

/** The axes that go on as they are, by their index. */
function keptAxes(card: Card, { axes }: CardSettings): Map<number, Axis> {
  const before = card.axes.map(({ settings }) => settings);
  const kept = axes.flatMap((axis) => {
    const former = formerAxis(before, axes, axis);
    return former && unhomingChanges(former, axis).length === 0
      ? card.axes.filter(({ settings }) => settings === former)
      : [];
  });
  return new Map(kept.map((axis) => [axis.settings.index, axis]));
}

/** `atRest` runs just before the change, and gets the indexes of the axes that are kept. */
export async function reconfigure(
  card: MotionCard,
  settings: CardSettings,
  machine: Machine<Card>,
  atRest?: (kept: readonly number[]) => void,
): Promise<void> {
  card.machine.abortForDeploy();
  await card.stop(card.axes, "quick", "deploy", NO_TICKET);
  function* steps(): Steps {
    // An enable or a reset goes on through a stop.
    yield* until(card.clock, () => !card.scheduler.busy);
    const kept = keptAxes(card, settings);
    atRest?.([...kept.keys()]);
    card.applySettings(settings, kept, machine);
    card.named.open();
  }
  await runInBackground(card, steps(), { onCancel: () => undefined });
}
