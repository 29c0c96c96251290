import { MotionError } from "../../lib/contract/errors";
import { describeValue } from "../../lib/contract/fields";
import { inWords } from "../../lib/contract/phrase";
import type { CardStatus } from "../../lib/contract/status";
import { defineNode } from "../shared/define";
import { INTERVAL, spec } from "./spec";

/** Follows a path such as `signals.home`, in any letter case. */
function pick(reading: unknown, property: string, axis: string): unknown {
  let value = reading;
  for (const step of property.split(".")) {
    // An axis with no fault has no `fault.code` either.
    if (value === null) return null;
    const entries = typeof value === "object" ? Object.entries(value) : [];
    const entry = entries.find(([name]) => name.toLowerCase() === step.trim().toLowerCase());
    if (!entry) {
      const known = entries.map(([name]) => name).join(", ");
      const remedy = known
        ? `In place of ${inWords(describeValue(step))}, choose one of ${known}`
        : `Leave out ${inWords(describeValue(step))}`;
      throw new MotionError(
        "INVALID_INPUT",
        `${axis}: its status has no ${inWords(describeValue(property))}. ${remedy}.`,
      );
    }
    value = entry[1];
  }
  return value;
}

function answers(status: CardStatus, property: string | undefined): { topic?: string; payload: unknown }[] {
  if (property === undefined) return [{ payload: status }];
  return Object.entries(status).map(([topic, reading]) => ({
    topic,
    payload: pick(reading, property, topic),
  }));
}

export default defineNode(spec, {
  async run({ report, axis, property }, turn) {
    if (report === "recorder" || !axis) return { payload: await turn.user.link.record(turn) };
    const status = await turn.ask("status", { axis });
    return property === undefined ? { payload: status } : { each: answers(status, property) };
  },

  async start(user) {
    const { interval } = await user.settings({ interval: INTERVAL });
    if (interval === 0) return;
    const { report, axis, property } = await user.settings(spec.fields);
    if (report === "recorder" || !axis) return;
    let refused: unknown;
    user.subscribe("watchStatus", { axis, interval }, (status) => {
      try {
        user.node.send([answers(status, property)]);
      } catch (error) {
        // Every reading would give the same error.
        if (refused) user.line.error = MotionError.from(refused);
        else user.fail((refused = error));
      }
    });
  },
});
