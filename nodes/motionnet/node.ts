import { MotionError, required } from "../../lib/contract/errors";
import type { ValuesOf } from "../../lib/contract/fields";
import type { SlaveRequest, SlaveValue } from "../../lib/contract/requests/io";
import { defineNode } from "../shared/define";
import { spec } from "./spec";

function addressOf({ ring = 0, slave, port, bit, baudRate }: ValuesOf<typeof spec.fields>): SlaveRequest {
  return { ring, slave: required(slave, "slave"), port, bit, baudRate };
}

function summary({ slave }: SlaveRequest, value: SlaveValue | null): string {
  return `slave ${slave}: ${value}`;
}

export default defineNode(spec, {
  async run(values, turn) {
    const { action, ring, baudRate, safeValue } = values;
    if (action === "scan") {
      const payload = await turn.ask("scanRings", { ring, baudRate });
      return { payload, text: `${payload.length} ${payload.length === 1 ? "slave" : "slaves"}` };
    }
    const address = addressOf(values);
    if (action === "write") {
      const value = required(values.value, "value");
      return {
        outcome: await turn.ask("writeSlave", { ...address, value, safeValue }),
        text: summary(address, value),
      };
    }
    const payload = await turn.ask("readSlave", address);
    return { payload, text: summary(address, payload) };
  },

  async start(user) {
    // An action that comes from a message is not known yet, and is refused there if it is wrong.
    const chosen = await user.settings({ action: spec.fields.action }).catch(() => undefined);
    if (chosen?.action !== "watch") return;
    const address = addressOf(await user.settings(spec.fields));
    const { ring, slave, port, bit } = address;
    user.subscribe("watchSlave", address, (notice) => {
      if ("error" in notice) return user.fail(MotionError.revive(notice.error));
      const { value, ...change } = notice;
      const msg = { payload: value, m114: { ring, slave, port, bit, ...change } };
      user.line.text = summary(address, value);
      if (change.lost > 0)
        user.node.warn(`Slave ${slave} changed ${change.lost} more times while Node-RED was busy.`);
      user.node.send(msg);
    });
  },
});
