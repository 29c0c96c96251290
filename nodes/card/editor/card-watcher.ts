// Follows the cards in the editor. After a card has changed, Node-RED checks at most its own users again,
// but names hold across a machine.
import { allCards, isEnabled } from "../../shared/editor/card-names";
import { CARD_TYPE, RED, type EditorNode } from "../../shared/editor/red";
import { guardInputs } from "./undo-guard";

/** Undo, redo, an import and a merge send these too. A flow matters because it can disable its cards. */
const EVENTS = ["nodes:add", "nodes:change", "nodes:remove", "flows:change", "flows:remove"];

let isDue = false;
let lastChecked = "";

function settingsOf(card: EditorNode): unknown[] {
  return [card.id, isEnabled(card), ...Object.keys(card._def?.defaults ?? {}).map((name) => card[name])];
}

function revalidate(): void {
  isDue = false;
  const cards = allCards();
  // A card also "changes" when it gains or loses a user. Pasting one node must not check hundreds.
  const settings = JSON.stringify(cards.map(settingsOf));
  if (settings === lastChecked) return;
  lastChecked = settings;
  // The cards come first, as a node with an invalid card is invalid too.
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

function onAdd(node: EditorNode): void {
  if (node.type !== CARD_TYPE) return;
  guardInputs(node);
  // The card may replace an equal one, whose users were marked when it went.
  lastChecked = "";
}

export function watchCards(): void {
  // After an install from the palette, the cards may be there already.
  allCards().forEach(guardInputs);
  RED.events.on("nodes:add", onAdd);
  for (const event of EVENTS) RED.events.on(event, onChange);
}

export function stopWatchingCards(): void {
  RED.events.off("nodes:add", onAdd);
  for (const event of EVENTS) RED.events.off(event, onChange);
}
