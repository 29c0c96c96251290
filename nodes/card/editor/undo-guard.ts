import type { EditorNode } from "../../shared/editor/red";

/**
 * To Node-RED, `inputs` is a node's number of input ports. Each undo or redo of an edit writes that number,
 * which would take the place of the card's table. So a card ignores a number there.
 */
export function guardInputs(node: EditorNode): void {
  let table = node.inputs;
  Object.defineProperty(node, "inputs", {
    configurable: true,
    enumerable: true,
    get: () => table,
    set: (value: unknown) => {
      if (typeof value !== "number") table = value;
    },
  });
}
