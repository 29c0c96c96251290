// The line under a node: its card's trouble, its last error, or where its axes are.
import type { Node, NodeAPI, NodeStatus } from "node-red";
import type { MotionError } from "../../lib/contract/errors";
import type { AxisStatus } from "../../lib/contract/status";
import type { CardHandle } from "../card/handle";

const THROTTLE_MS = 250;

/** Enough decimals to show any pulse that matters, and none of a float's noise. */
function rounded(value: number): number {
  return Number(value.toFixed(4));
}

export class StatusLine {
  /** The axes to show, by name or index. */
  axes: readonly string[] | undefined;
  /** The node's own words on its last result, shown in place of the axes. */
  text: string | undefined;
  error: MotionError | undefined;
  /** Messages that have not ended yet. */
  open = 0;

  private shown = "";
  private timer: NodeJS.Timeout | undefined;
  private stale = false;
  private closed = false;

  constructor(
    private readonly RED: NodeAPI,
    private readonly node: Node,
    private readonly card: CardHandle | undefined,
  ) {}

  /** Shows a change at once, and those that follow it together a little later. */
  refresh(): void {
    this.stale = this.timer !== undefined;
    if (this.stale || this.closed) return;
    const status = this.compose();
    const summary = JSON.stringify(status);
    if (summary === this.shown) return;
    this.shown = summary;
    this.timer = setTimeout(() => {
      this.timer = undefined;
      if (this.stale) this.refresh();
    }, THROTTLE_MS);
    this.node.status(status);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  private word(key: string): string {
    return this.RED._(`status.${key}`);
  }

  private compose(): NodeStatus {
    const state = this.card?.state.is ?? "noCard";
    if (state !== "online") {
      return { fill: state === "opening" ? "yellow" : "red", shape: "ring", text: this.word(state) };
    }
    if (this.error) return { fill: "red", shape: "ring", text: this.error.code };
    const axes = this.card?.readingsOf(this.axes ?? []) ?? [];
    const [faulted, fault] = axes.flatMap(([name, { fault }]) => (fault ? [name, fault.code] : []));
    if (faulted) return { fill: "red", shape: "dot", text: `${faulted}: ${fault}` };
    const disabled = this.text === undefined && axes.length > 0 && axes.every(([, { enabled }]) => !enabled);
    const fill = this.open > 0 ? "blue" : disabled ? "grey" : "green";
    return { fill, shape: "dot", text: this.text ?? this.describe(axes) };
  }

  private describe(axes: readonly (readonly [string, AxisStatus])[]): string {
    const [first, ...others] = axes;
    if (!first) return this.word("online");
    if (others.length > 0)
      return axes.map(([name, { position }]) => `${name} ${rounded(position)}`).join(", ");
    const [name, { position, unit, state }] = first;
    return `${name} ${rounded(position)} ${unit}, ${this.word(state)}`;
  }
}
