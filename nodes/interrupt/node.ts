import type { CardState } from "../../lib/client/card-link";
import { LINK_EVENTS, stamped, type CardEvent } from "../../lib/contract/events";
import type { CardUser } from "../shared/card-user";
import { defineNode } from "../shared/define";
import { spec } from "./spec";

function emit({ node, line }: CardUser, payload: CardEvent): void {
  const { event, axis, channel, count } = payload;
  line.text = `${event} ${axis ?? channel ?? count ?? ""}`.trim();
  node.send({ topic: event, payload });
}

/** A card that keeps failing to open is offline once. */
function followLink(user: CardUser, events: readonly string[]): void {
  const { link } = user;
  let last = link.state.is === "online" ? "online" : undefined;
  const take = (state: CardState): void => {
    if (state.is === "opening" || state.is === last || user.closed) return;
    last = state.is;
    if (!events.includes(state.is) && !events.includes("all")) return;
    const why = state.is === "offline" ? { code: state.error.code, message: state.error.message } : {};
    user.guard(() => emit(user, stamped(state.is, why)));
    user.line.refresh();
  };
  user.onClose(link.listen({ state: take }));
  // The card may have failed before this node began, and the nodes after it may not exist yet.
  setImmediate(() => take(link.state));
}

export default defineNode(spec, {
  async start(user) {
    const request = await user.settings(spec.fields);
    if (user.closed) return;
    followLink(user, request.events);
    if (request.events.every((event) => LINK_EVENTS.some((own) => own === event))) return;
    user.subscribe("watchEvents", request, (event) => {
      if (event.event === "overflow") {
        user.node.warn(
          `${event.count} events were lost while Node-RED was busy. Look for a node that blocks it.`,
        );
      }
      emit(user, event);
    });
  },
});
