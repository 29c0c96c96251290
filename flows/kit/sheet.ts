// A tab or a subflow, on which nodes are placed and wired.
import { createHash } from "node:crypto";

export interface Draft {
  type: string;
  name?: string;
  outputs?: number;
  outputLabels?: readonly string[];
  [property: string]: unknown;
}

export interface Placed extends Draft {
  id: string;
  x: number;
  y: number;
  wires: string[][];
}

export interface Chain {
  first: Placed;
  last: Placed;
}

const GRID = 20;
const GAP = 40;

/** The same at every run, so that a rebuilt flow differs only where its source does. */
export function idOf(...names: string[]): string {
  return createHash("sha1").update(names.join("/")).digest("hex").slice(0, 16);
}

function widthOf({ name, type }: Draft): number {
  return Math.max(100, Math.ceil(((name ?? type).length * 6.6 + 56) / GRID) * GRID);
}

export class Sheet {
  readonly id: string;
  readonly nodes: Placed[] = [];

  constructor(private readonly key: string) {
    this.id = idOf(key);
  }

  place(left: number, y: number, draft: Draft): Placed {
    const id = idOf(this.key, draft.type, draft.name ?? "");
    if (this.nodes.some((node) => node.id === id)) throw new Error(`Two nodes are named ${draft.name}.`);
    const wires = Array.from({ length: draft.outputs ?? 1 }, () => []);
    const node = { id, ...draft, z: this.id, x: left + widthOf(draft) / 2, y, wires };
    this.nodes.push(node);
    return node;
  }

  /** Places a chain from left to right, and gives its two ends. */
  row(left: number, y: number, head: Draft, ...rest: Draft[]): Chain {
    const first = this.place(left, y, head);
    let last = first;
    for (const draft of rest) {
      const next = this.place(last.x + widthOf(last) / 2 + GAP, y, draft);
      wire(last, next);
      last = next;
    }
    return { first, last };
  }
}

export function wire(from: Placed, to: Placed, output: number | string = 0): void {
  const wires = from.wires[typeof output === "number" ? output : (from.outputLabels?.indexOf(output) ?? -1)];
  if (!wires) throw new Error(`${from.name} has no output ${output}.`);
  wires.push(to.id);
}
