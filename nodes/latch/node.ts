import { defineNode } from "../shared/define";
import { spec } from "./spec";

export default defineNode(spec, {
  async run({ axis, counter, timeout, stop }, turn) {
    const { RED, line } = turn.user;
    const latched = (value: number): string =>
      RED._("line.latched", { axis, value: Number(value.toFixed(4)) });
    if (timeout === undefined || stop === undefined) {
      const payload = await turn.ask("readLatch", { axis, counter });
      return { payload, text: latched(payload) };
    }
    const onNotice = (): void => {
      line.text = RED._("line.waiting", { axis });
      line.refresh();
      turn.user.guard(() => turn.emit("armed", RED.util.cloneMessage(turn.msg)));
    };
    const { value, ...outcome } = await turn.ask(
      "captureLatch",
      { axis, counter, timeout, stop },
      { onNotice },
    );
    return value === undefined ? { outcome } : { outcome, payload: value, text: latched(value) };
  },
});
