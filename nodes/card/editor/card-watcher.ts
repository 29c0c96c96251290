// Follows the cards in the editor. After a card has changed, Node-RED checks at most its own users again,
// but names hold across a machine.
import { allCards } from "../../shared/editor/card-names";
import { CARD_TYPE, RED, type EditorNode } from "../../shared/editor/red";
import { guardInputs } from "./undo-guard";

/** Undo, redo, an import and a merge send these too. A flow matters because it can disable its cards. */
const EVENTS = ["nodes:add", "nodes:change", "nodes:remove", "flows:change", "flows:remove"];

let isDue = false;

function revalidate(): void {
  isDue = false;
  // The cards come first, as a node with an invalid card is invalid too.
  const cards = allCards();
  const cardsBefore = cards.map(({ valid }) => valid);
  for (const card of cards) RED.editor.validateNode(card);
  RED.nodes.eachNode((node) => {
    if (node._def?.defaults?.card?.type === CARD_TYPE) RED.editor.validateNode(node);
  });
  if (cards.some(({ valid }, at) => valid !== cardsBefore[at])) RED.sidebar.config.refresh();
  RED.view.redraw();
}

/** An import sends many events, so the check waits until the last. */
function onChange({ type }: EditorNode): void {
  if (isDue || (type !== CARD_TYPE && type !== "tab")) return;
  isDue = true;
  queueMicrotask(revalidate);
}

export function watchCards(): void {
  // After an install from the palette, the cards may be there already.
  allCards().forEach(guardInputs);
  RED.events.on("nodes:add", guardInputs);
  for (const event of EVENTS) RED.events.on(event, onChange);
}

export function stopWatchingCards(): void {
  RED.events.off("nodes:add", guardInputs);
  for (const event of EVENTS) RED.events.off(event, onChange);
}
