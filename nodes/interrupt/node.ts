import type { CardState } from "../../lib/client/card-link";
import { LINK_EVENTS, stamped, type CardEvent } from "../../lib/contract/events";
import { phrase } from "../../lib/contract/phrase";
import { defineNode } from "../shared/define";
import type { NodeInstance } from "../shared/node-instance";
import { spec } from "./spec";

function emit({ node, statusLine }: NodeInstance, payload: CardEvent): void {
  const { event, axis, channel, count } = payload;
  statusLine.text = `${event} ${axis ?? channel ?? count ?? ""}`.trim();
  node.send({ topic: event, payload });
}

/** A card that keeps failing to open gives only one "offline" event. */
function watchLinkState(instance: NodeInstance, events: readonly string[]): void {
  const { link } = instance;
  // A card that only takes new settings has not been offline, and a flow may home its axes at "online".
  const isOpen = link.state.is === "online" || (link.state.is === "opening" && link.state.staysOpen);
  let last = isOpen ? "online" : undefined;
  const onState = (state: CardState): void => {
    if (state.is === "opening" || state.is === last || instance.closed) return;
    last = state.is;
    if (!events.includes(state.is) && !events.includes("all")) return;
    const cause = state.is === "offline" ? { code: state.error.code, message: state.error.message } : {};
    instance.catchErrors(() => emit(instance, stamped(state.is, cause)));
    instance.statusLine.refresh();
  };
  instance.onClose(link.listen({ state: onState }));
  // The card may have failed before this node started. Wait until the nodes wired to this one exist.
  setImmediate(() => onState(link.state));
}

export default defineNode(spec, {
  async start(instance) {
    const request = await instance.readFields(spec.fields);
    if (instance.closed) return;
    watchLinkState(instance, request.events);
    if (request.events.every((event) => LINK_EVENTS.some((own) => own === event))) return;
    instance.subscribe("watchEvents", request, (event) => {
      if (event.event === "overflow")
        instance.warn(phrase("nodes.eventsLost", { count: String(event.count) }));
      emit(instance, event);
    });
  },
});
