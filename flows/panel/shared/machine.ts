// The machine's state, for the widgets that show it or depend on it.
import { needsReset, type MachineState } from "../../../lib/contract/machine";
import { fieldsOf, type Message } from "../../kit/logic";
import type { Request } from "./gate";
import type { MachineView } from "./protocol";

export class MachineWatch {
  /** Undefined until the card has been online. */
  machine: MachineView | undefined;
  private stoppedAt = -Infinity;

  /** Returns false for a message that is not from the m114-machine node that watches. */
  take({ isMachine, payload, m114 }: Message): boolean {
    if (!isMachine) return false;
    const { state, alarms } = payload as { state: MachineState; alarms: { message: string }[] };
    const { cause = alarms[0]?.message ?? "" } = fieldsOf(m114) as { cause?: string };
    if (needsReset(state) && state !== this.machine?.state) this.stoppedAt = Date.now();
    this.machine = { state, cause, wantsReset: needsReset(state) || alarms.length > 0 };
    return true;
  }

  /** Whether the machine was stopped after the reading that the operator saw. */
  stoppedSince({ stamp }: Request): boolean {
    return Number(stamp) < this.stoppedAt;
  }
}
