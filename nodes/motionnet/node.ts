import { MotionError, required } from "../../lib/contract/errors";
import type { ValuesOf } from "../../lib/contract/fields";
import { phrase, type Phrase } from "../../lib/contract/phrase";
import type { SlaveRequest, SlaveValue } from "../../lib/contract/requests/io";
import { defineNode } from "../shared/define";
import { spec } from "./spec";

function addressOf({ ring = 0, slave, port, bit, baudRate }: ValuesOf<typeof spec.fields>): SlaveRequest {
  return { ring, slave: required(slave, "slave"), port, bit, baudRate };
}

function statusText({ slave }: SlaveRequest, value: SlaveValue | null): Phrase {
  return phrase("nodes.statusSlaveValue", { slave, value: String(value) });
}

export default defineNode(spec, {
  async run(values, task) {
    const { action, ring, baudRate, safeValue } = values;
    if (action === "scan") {
      const payload = await task.ask("scanRings", { ring, baudRate });
      const count = payload.length;
      return {
        payload,
        text: count === 1 ? phrase("nodes.statusOneSlave") : phrase("nodes.statusSlaves", { count }),
      };
    }
    const address = addressOf(values);
    if (action === "write") {
      const value = required(values.value, "value");
      const outcome = await task.ask("writeSlave", { ...address, value, safeValue });
      return { outcome, text: outcome.reason ? phrase("nodes.statusAborted") : statusText(address, value) };
    }
    const payload = await task.ask("readSlave", address);
    return { payload, text: statusText(address, payload) };
  },
  isCommand: ({ action }) => action === undefined || action === "write",

  async start(instance) {
    // An action that comes from a message is not known yet. It is checked when the message arrives.
    const chosen = await instance.readFields({ action: spec.fields.action }).catch(() => undefined);
    if (chosen?.action !== "watch") return;
    const address = addressOf(await instance.readFields(spec.fields));
    const { ring, slave, port, bit } = address;
    instance.subscribe("watchSlave", address, (notice) => {
      if ("error" in notice) return instance.fail(MotionError.revive(notice.error));
      const { value, ...change } = notice;
      const msg = { payload: value, m114: { ring, slave, port, bit, ...change } };
      instance.statusLine.text = statusText(address, value);
      if (change.lost > 0) instance.warn(phrase("nodes.slaveChangesLost", { slave, count: change.lost }));
      instance.node.send(msg);
    });
  },
});
