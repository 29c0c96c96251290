import { setImmediate as nextTurn } from "node:timers/promises";
import { takeTicket } from "../../lib/client/tickets";
import type { Captured, CaptureNotice, CaptureRequest } from "../../lib/contract/requests/io";
import { defineNode } from "../shared/define";
import type { Turn } from "../shared/turn";
import { spec } from "./spec";

/** The move that "armed" sets off must not outlive a capture which ended before that move reached the card. */
async function capture(request: CaptureRequest, turn: Turn): Promise<Captured> {
  const { user, owner } = turn;
  const { axis, stop } = request;
  let armed = false;
  let foundIdle = false;
  const arm = (): void => {
    if (foundIdle || turn.over) return;
    armed = true;
    user.line.text = user.RED._("line.waiting", { axis });
    user.line.refresh();
    turn.emit("armed", user.RED.util.cloneMessage(turn.msg));
  };
  const onNotice = (notice: CaptureNotice): void => {
    // If Node-RED was busy, the capture's end is next in line, and is read first.
    if (notice === "armed") setImmediate(() => user.guard(arm));
    else foundIdle = true;
  };
  try {
    return await turn.ask("captureLatch", request, { onNotice });
  } finally {
    if (armed && foundIdle && stop !== "none") {
      await nextTurn();
      const sender = { owner, ticket: takeTicket() };
      await user.link.ask("stop", { axis: [axis], mode: stop }, sender, { urgent: true });
    }
  }
}

export default defineNode(spec, {
  async run({ axis, counter, timeout, stop }, turn) {
    const latched = (value: number): string =>
      turn.user.RED._("line.latched", { axis, value: Number(value.toFixed(4)) });
    if (timeout === undefined || stop === undefined) {
      const payload = await turn.ask("readLatch", { axis, counter });
      return { payload, text: latched(payload) };
    }
    const { value, ...outcome } = await capture({ axis, counter, timeout, stop }, turn);
    return value === undefined ? { outcome } : { outcome, payload: value, text: latched(value) };
  },
});
