import { MotionError, refuse } from "../../lib/contract/errors";
import { describeValue } from "../../lib/contract/fields";
import { about, phrase } from "../../lib/contract/phrase";
import type { CardStatus } from "../../lib/contract/status";
import { defineNode } from "../shared/define";
import { INTERVAL, spec } from "./spec";

/** Follows a path such as `signals.home`, in any letter case. */
function readProperty(reading: unknown, property: string, axis: string): unknown {
  let value = reading;
  for (const part of property.split(".")) {
    // An axis with no fault has no `fault.code` either.
    if (value === null) return null;
    const entries = typeof value === "object" ? Object.entries(value) : [];
    const entry = entries.find(([name]) => name.toLowerCase() === part.trim().toLowerCase());
    if (!entry) {
      const names = entries.map(([name]) => name).join(", ");
      const shown = { property: describeValue(property), part: describeValue(part) };
      const text = names
        ? phrase("nodes.unknownProperty", { ...shown, names })
        : phrase("nodes.propertyTooDeep", shown);
      refuse(about(axis, text));
    }
    value = entry[1];
  }
  return value;
}

function toMessages(
  status: CardStatus,
  property: string | undefined,
): { topic?: string; payload: unknown }[] {
  if (property === undefined) return [{ payload: status }];
  return Object.entries(status).map(([topic, reading]) => ({
    topic,
    payload: readProperty(reading, property, topic),
  }));
}

export default defineNode(spec, {
  async run({ report, axis, property }, task) {
    if (report === "recorder" || !axis) return { payload: await task.instance.link.record(task) };
    const status = await task.ask("status", { axis });
    return property === undefined ? { payload: status } : { each: toMessages(status, property) };
  },

  async start(instance) {
    const { interval } = await instance.readFields({ interval: INTERVAL });
    if (interval === 0) return;
    const { report, axis, property } = await instance.readFields(spec.fields);
    if (report === "recorder" || !axis) return;
    let firstError: unknown;
    instance.subscribe("watchStatus", { axis, interval }, (status) => {
      try {
        instance.node.send([toMessages(status, property)]);
      } catch (error) {
        // Every reading gives the same error, so Catch nodes get only the first.
        if (firstError) instance.statusLine.error = MotionError.from(firstError);
        else instance.fail((firstError = error));
      }
    });
  },
});
