import { setImmediate as nextLoop } from "node:timers/promises";
import { takeTicket } from "../../lib/client/tickets";
import { phrase, type Phrase } from "../../lib/contract/phrase";
import type { Captured, CaptureNotice, CaptureRequest } from "../../lib/contract/requests/io";
import { defineNode } from "../shared/define";
import type { MessageTask } from "../shared/message-task";
import { rounded } from "../shared/status-line";
import { spec } from "./spec";

/** The "armed" output usually starts a move. If the capture ends before that move reaches the card, the move is stopped here. */
async function capture(request: CaptureRequest, task: MessageTask): Promise<Captured> {
  const { instance, owner } = task;
  const { axis, stop } = request;
  let armed = false;
  let sawNoMotion = false;
  const arm = (): void => {
    if (sawNoMotion || task.ended) return;
    armed = true;
    instance.statusLine.text = phrase("nodes.statusLatchWaiting", { axis });
    instance.statusLine.refresh();
    task.emit("armed", instance.RED.util.cloneMessage(task.msg));
  };
  const onNotice = (notice: CaptureNotice): void => {
    // If Node-RED was busy, the capture may have ended already. Let that notice be read first.
    if (notice === "armed") setImmediate(() => instance.catchErrors(arm));
    else sawNoMotion = true;
  };
  try {
    return await task.ask("captureLatch", request, { onNotice });
  } finally {
    if (armed && sawNoMotion && stop !== "none") {
      await nextLoop();
      const sender = { owner, ticket: takeTicket() };
      await instance.link.ask("stop", { axis: [axis], mode: stop }, sender, { urgent: true });
    }
  }
}

export default defineNode(spec, {
  async run({ axis, counter, timeout, stop }, task) {
    const latched = (value: number): Phrase => phrase("nodes.statusLatched", { axis, value: rounded(value) });
    if (timeout === undefined || stop === undefined) {
      const payload = await task.ask("readLatch", { axis, counter });
      return { payload, text: latched(payload) };
    }
    const { value, ...outcome } = await capture({ axis, counter, timeout, stop }, task);
    return value === undefined ? { outcome } : { outcome, payload: value, text: latched(value) };
  },
  isCommand: ({ action }) => action !== "read",
});
