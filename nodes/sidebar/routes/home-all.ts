// Homes a machine's axes one after another. Each is a command of its own, so that interlocks see the last one's result.
import { Cancelled } from "../../../lib/client/card-link";
import { cardOf } from "../../../lib/client/routing";
import { isNameOf } from "../../../lib/contract/axis-keys";
import { MotionError, refuse } from "../../../lib/contract/errors";
import { describeValue } from "../../../lib/contract/fields";
import { phrase, type Phrase } from "../../../lib/contract/phrase";
import type { AxisStatus } from "../../../lib/contract/status";
import { requireManualMotion } from "./refusals";
import type { Task } from "./task";

function namesFor({ link }: Task, keys: readonly string[]): string[] {
  const axes = link.members.flatMap(({ settings }) => settings.axes);
  const nameFor = (key: string): string =>
    axes.find((axis) => isNameOf(axis, key))?.name ??
    refuse(phrase("sidebar.unknownAxisInOrder", { name: describeValue(key) }));
  return [...new Set(keys.map(nameFor))];
}

/** Enable acts on the shown card only, and Home all on the whole machine. */
function notEnabled({ link }: Task, name: string): Phrase {
  const card = cardOf(link.members, name) ?? link;
  return card === link
    ? phrase("axis.notEnabled")
    : phrase("sidebar.notEnabledOnCard", { card: card.settings.name });
}

function requireStandstill(task: Task, name: string, { state, fault }: AxisStatus): void {
  if (state === "standstill") return;
  if (fault) throw new MotionError("AXIS_FAULT", phrase("sidebar.faultStands", { fault: fault.message }));
  if (state === "disabled") throw new MotionError("NOT_ENABLED", notEnabled(task, name)).about(name);
  throw new MotionError("BUSY", phrase("machine.axisIsMoving")).about(name);
}

/** Returns false if a stop, a hold or a deploy has ended the sequence. */
async function homeOne(task: Task, name: string, all: string[]): Promise<boolean> {
  const statuses = await task.ask("status", { axis: all });
  if (task.link.stoppedSince(all, task) || task.wasDeployed()) return false;
  requireManualMotion(task.link);
  // An axis that was homed before this one may have lost its power, or be moving down again.
  for (const [axis, status] of Object.entries(statuses)) requireStandstill(task, axis, status);
  return (await task.ask("home", { axis: [name], whenBusy: "refuse" })).outcome === "done";
}

export async function homeAll(task: Task, keys: readonly string[]): Promise<void> {
  const all = namesFor(task, keys);
  const left = [...all];
  const progress = (): Phrase => phrase("sidebar.homing", { axes: left.join(", ") });
  await task.runSequence(progress(), async (show) => {
    try {
      for (const name of all) {
        show(progress());
        if (!(await homeOne(task, name, all))) break;
        left.shift();
      }
    } catch (error) {
      if (!(error instanceof Cancelled)) task.client.addFailure(MotionError.from(error).text);
    }
    if (left.length > 0) task.client.addFailure(phrase("sidebar.homeAllEnded", { axes: left.join(", ") }));
  });
}
