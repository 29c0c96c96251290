import { allOf, asNames } from "../../lib/client/routing";
import { refuse } from "../../lib/contract/errors";
import { describeValue, isBlank } from "../../lib/contract/fields";
import { about, phrase } from "../../lib/contract/phrase";
import { commandNode } from "../shared/define";
import type { MessageTask } from "../shared/message-task";
import { axesToStop } from "../shared/refusal";
import { spec } from "./spec";

/** The driver process remembers ids, so their length is limited. */
const MAX_ID_LENGTH = 128;

function isRelease({ velocity }: { velocity?: number }): boolean {
  return velocity === 0;
}

function pressId(value: unknown): string | undefined {
  const usable = typeof value === "string" ? value.length <= MAX_ID_LENGTH : Number.isFinite(value);
  return usable && !isBlank(value) ? String(value) : undefined;
}

/** Ends only this node's jogs, as any release does. */
async function releaseAnyway(given: string | undefined, task: MessageTask): Promise<void> {
  const names = asNames(task.instance.link, axesToStop(task, given));
  await allOf(names.map((axis) => task.ask("jog", { axis, velocity: 0 })));
}

export default commandNode(
  spec,
  (values, task) => {
    const given: unknown = (task.msg as { press?: unknown }).press;
    const press = pressId(given);
    // A release with a faulty id still releases.
    if (press === undefined && !isBlank(given) && !isRelease(values)) {
      const text = phrase("nodes.invalidPress", { value: describeValue(given), max: MAX_ID_LENGTH });
      refuse(about(values.axis, text));
    }
    return task.ask("jog", { ...values, press });
  },
  {
    isUrgent: isRelease,
    stopAnyway: (values, task) => (isRelease(values) ? releaseAnyway(values.axis, task) : undefined),
  },
);
