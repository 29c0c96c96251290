// Remembers the stops that Node-RED has sent. A `done` may have been on its way back at that moment, and if the
// flow got it, the next move would start after the stop.
import type { MachineRequest } from "../contract/machine";
import type { Operation } from "../contract/operations";
import type { Outcome, Sender } from "../contract/outcome";
import { findRawFunction } from "../contract/raw-functions";
import type { CallRequest, StopMode, StopRequest } from "../contract/requests/axis";

/** The fields that tell a stop from a motion. */
type AnyRequest = Partial<CallRequest> & { action?: string; velocity?: number; axis?: string | string[] };

const MOTIONS: readonly Operation[] = [
  "home",
  "move",
  "goToPoint",
  "velocity",
  "jog",
  "interpolate",
  "runPath",
];
const MACHINE_STARTS: readonly MachineRequest["action"][] = ["start", "finish", "resume", "return", "reset"];

/** The axes that a request stops, and how. Undefined if it is no stop of single axes. */
export function axisStopOf(operation: Operation, request: AnyRequest): StopRequest | undefined {
  if (operation === "stop") return request as StopRequest;
  const rampsDown =
    (operation === "velocity" && request.velocity === 0) ||
    (operation === "axis" && request.action === "disable");
  if (rampsDown) return { axis: [request.axis ?? []].flat(), mode: "ramp" };
  const mode: StopMode | undefined =
    operation === "call" ? findRawFunction(request.function ?? "")?.stop : undefined;
  return mode && { axis: [String(request.args?.[0])], mode };
}

/** An enable and a reset count too, since a move often follows them. */
function isMotion(operation: Operation, request: AnyRequest): boolean {
  if (operation === "axis") return request.action === "enable" || request.action === "reset";
  if (operation === "call") return findRawFunction(request.function ?? "")?.moves === true;
  return MOTIONS.includes(operation) && request.velocity !== 0;
}

/** The latest tickets of one card's stops. */
export class SentStops {
  private readonly ofAxis = new Map<string, number>();
  private ofMachine = -Infinity;
  private ofHold = -Infinity;
  private ofResume = -Infinity;

  noteAxes(names: readonly string[], { ticket }: Sender): void {
    for (const name of names) this.ofAxis.set(name, Math.max(ticket, this.ofAxis.get(name) ?? ticket));
  }

  noteMachine({ action }: MachineRequest, { ticket }: Sender): void {
    if (action === "stop") this.ofMachine = Math.max(this.ofMachine, ticket);
    if (action === "hold" || action === "alarm") this.ofHold = Math.max(this.ofHold, ticket);
    if (action === "resume") this.ofResume = Math.max(this.ofResume, ticket);
  }

  /** Whether one of these axes was stopped after the sender's message. A hold stops only manual motion. */
  stoppedSince(names: readonly string[], { ticket, cycle }: Sender): boolean {
    const ofAxes = names.map((name) => this.ofAxis.get(name) ?? -Infinity);
    return ticket < Math.max(this.ofMachine, cycle === undefined ? this.ofHold : -Infinity, ...ofAxes);
  }

  /** Whether the flow must not go on from this command, although it is done. */
  overtook(operation: Operation, request: object, { positions }: Outcome, sender: Sender): boolean {
    if (operation !== "machine")
      return isMotion(operation, request) && this.stoppedSince(Object.keys(positions), sender);
    const { action } = request as MachineRequest;
    // A hold that came too late for the cycle must still keep the flow from starting the next one.
    if (action === "finish" && this.ofHold > Math.max(sender.ticket, this.ofResume)) return true;
    return MACHINE_STARTS.includes(action) && sender.ticket < this.ofMachine;
  }
}
