// The text under a node: its card's state, its last error or result, or the positions of its axes.
import type { Node, NodeStatus } from "node-red";
import type { MotionError } from "../../lib/contract/errors";
import { OVERRIDE, type MachineStatus } from "../../lib/contract/machine";
import { inWords, phrase, type TextValue } from "../../lib/contract/phrase";
import type { AxisStatus } from "../../lib/contract/status";
import type { DeployedCard } from "../card/deployed-card";

const THROTTLE_MS = 250;

const STATE_TEXTS = {
  noCard: phrase("nodes.statusNoCard"),
  opening: phrase("nodes.statusOpening"),
  offline: phrase("nodes.statusOffline"),
  disabled: phrase("nodes.statusDisabled"),
  standstill: phrase("nodes.statusStandstill"),
  homing: phrase("nodes.statusHoming"),
  discrete: phrase("nodes.statusDiscrete"),
  continuous: phrase("nodes.statusContinuous"),
  synchronized: phrase("nodes.statusSynchronized"),
  stopping: phrase("nodes.statusStopping"),
  "error-stop": phrase("nodes.statusErrorStop"),
};

const MACHINE_LOOKS = {
  idle: { fill: "green", text: phrase("nodes.statusMachineIdle") },
  execute: { fill: "blue", text: phrase("nodes.statusMachineExecute") },
  held: { fill: "yellow", text: phrase("nodes.statusMachineHeld") },
  stopped: { fill: "red", text: phrase("nodes.statusMachineStopped") },
  aborted: { fill: "red", text: phrase("nodes.statusMachineAborted") },
} as const;

type Look = Pick<NodeStatus, "fill" | "shape"> & { text: TextValue };

function machineLook({ state, override, alarms }: MachineStatus): Look {
  const { fill, text: status } = MACHINE_LOOKS[state];
  const code = alarms[0]?.code;
  if (code) return { fill: "red", shape: "dot", text: phrase("nodes.statusMachineAlarm", { status, code }) };
  const text = override < OVERRIDE.max ? phrase("nodes.statusMachineOverride", { status, override }) : status;
  return { fill, shape: "dot", text };
}

/** Four decimals show any step that matters, and hide floating-point noise. */
export function rounded(value: number): number {
  return Number(value.toFixed(4));
}

export class StatusLine {
  /** The axes to show, by name or index. */
  axes: readonly string[] | undefined;
  /** The node's last result, shown in place of the axes. */
  text: TextValue | undefined;
  /** Shown in place of the text and the axes. */
  machine: MachineStatus | undefined;
  error: MotionError | undefined;
  /** Messages that have not ended yet. */
  pendingCount = 0;

  private shown = "";
  private timer: NodeJS.Timeout | undefined;
  private stale = false;
  private closed = false;

  constructor(
    private readonly node: Node,
    private readonly card: DeployedCard | undefined,
  ) {}

  /** Shows a change at once, but no more than one change in each THROTTLE_MS. */
  refresh(): void {
    this.stale = this.timer !== undefined;
    if (this.stale || this.closed) return;
    const { text, ...icon } = this.compose();
    const status = { ...icon, text: inWords(text) };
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

  private compose(): Look {
    const state = this.card?.stateFor(this.axes ?? []).is ?? "noCard";
    if (state !== "online") {
      return { fill: state === "opening" ? "yellow" : "red", shape: "ring", text: STATE_TEXTS[state] };
    }
    if (this.error) return { fill: "red", shape: "ring", text: this.error.code };
    if (this.machine) return machineLook(this.machine);
    const axes = this.card?.axisStatuses(this.axes ?? []) ?? [];
    const [faulted, fault] = axes.flatMap(([name, { fault }]) => (fault ? [name, fault.code] : []));
    if (faulted) return { fill: "red", shape: "dot", text: `${faulted}: ${fault}` };
    const disabled = this.text === undefined && axes.length > 0 && axes.every(([, { enabled }]) => !enabled);
    const fill = this.pendingCount > 0 ? "blue" : disabled ? "grey" : "green";
    return { fill, shape: "dot", text: this.text ?? this.describe(axes) };
  }

  private describe(axes: readonly (readonly [string, AxisStatus])[]): TextValue {
    const [first, ...others] = axes;
    if (!first) return phrase("nodes.statusOnline");
    if (others.length > 0)
      return axes.map(([name, { position }]) => `${name} ${rounded(position)}`).join(", ");
    const [name, { position, unit, state }] = first;
    return phrase("nodes.statusAxis", {
      axis: name,
      position: rounded(position),
      unit,
      state: STATE_TEXTS[state],
    });
  }
}
