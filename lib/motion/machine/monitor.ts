// Watches a machine in each scan, and turns faults, the emergency input and broken interlocks into alarms and holds.
import type { MotionError } from "../../contract/errors";
import type { MachineState } from "../../contract/machine";
import { phrase, type Phrase } from "../../contract/phrase";
import { IO } from "../../driver/values";
import type { Axis } from "../axis/axis";
import type { Alarms } from "./alarms";
import type { Conditions } from "./conditions";
import type { Cycle } from "./cycle";
import type { InterlockError, Interlocks } from "./interlocks";
import type { Halt, MemberCard } from "./members";

interface MonitoredMachine {
  readonly state: MachineState;
  readonly cycle: Cycle | undefined;
  readonly axes: readonly Axis[];
  readonly conditions: Conditions;
  readonly interlocks: Interlocks;
  readonly emergencyInputIsOn: boolean;
  hold(cause: Phrase): void;
  fail(cause: MotionError): void;
  abortCycle(code: MotionError["code"], cause: Phrase): void;
  haltOutputs(halt: Halt): void;
  reportTrip(error: MotionError): void;
}

const EMERGENCY_INPUT = phrase("machine.emergencyInput");

export class Monitor {
  private readonly knownFaults = new WeakSet<MotionError>();
  private emergencyStands = false;
  /** The interlock of the cycle that was last seen broken. */
  private brokenInterlock: InterlockError | undefined;

  constructor(
    private readonly machine: MonitoredMachine,
    private readonly alarms: Alarms,
    private readonly onAlarmsChanged: () => void,
  ) {}

  scan(card: MemberCard): void {
    const { machine } = this;
    for (const axis of card.axes) {
      if (axis.io & IO.emergency) this.onEmergency(EMERGENCY_INPUT);
      if (axis.fault && !this.knownFaults.has(axis.fault)) this.onFault(axis, axis.fault);
      if (machine.cycle?.hasLostHoming(axis))
        machine.abortCycle("NOT_HOMED", phrase("machine.homingLost", { axis: axis.name }));
      machine.cycle?.held?.track(axis);
    }
    if (machine.cycle) this.checkCycleInterlocks();
    card.scheduler.enforceInterlocks();
    if (this.alarms.dropEnded()) this.onAlarmsChanged();
  }

  /** An open door often breaks several interlocks, and the cycle's own alarm is enough for it. Returns the alarm. */
  latchAlarm(cause: InterlockError): InterlockError {
    const { machine } = this;
    const { cycle } = machine;
    const ofCycle = machine.interlocks.ofCycle(machine.conditions.toBeRestored);
    // A command that was blocked is gone with its cycle.
    const stands = (): boolean => (ofCycle ? ofCycle.stands() : machine.cycle === cycle && cause.stands());
    this.alarms.add(ofCycle ?? cause, stands, true);
    return ofCycle ?? cause;
  }

  /** In a hold, a door may be opened and shut again without a reset. */
  private checkCycleInterlocks(): void {
    const { machine } = this;
    const { state, interlocks, conditions } = machine;
    if (state === "held" && this.brokenInterlock?.stands()) return;
    const broken = (this.brokenInterlock =
      interlocks.ofCycle() && interlocks.ofCycle(conditions.toBeRestored));
    if (!broken) return;
    if (state === "held") {
      this.alarms.add(broken, broken.stands);
      return this.onAlarmsChanged();
    }
    machine.fail(broken);
    machine.reportTrip(broken);
  }

  private onFault(axis: Axis, fault: MotionError): void {
    const { machine } = this;
    this.knownFaults.add(fault);
    if (fault.code === "EMERGENCY_STOP") return this.onEmergency(fault.text);
    this.alarms.add(fault, () => axis.fault === fault && machine.axes.includes(axis));
    if (machine.cycle) machine.hold(fault.text);
    else machine.haltOutputs("stop");
    this.onAlarmsChanged();
  }

  /** An emergency stop gives each axis a fault, and the machine one alarm. */
  private onEmergency(text: Phrase): void {
    const { machine } = this;
    machine.abortCycle("EMERGENCY_STOP", text);
    machine.haltOutputs("stop");
    if (this.emergencyStands) return;
    this.emergencyStands = true;
    const stands = (): boolean =>
      machine.emergencyInputIsOn || machine.axes.some(({ fault }) => fault?.code === "EMERGENCY_STOP");
    this.alarms.add({ code: "EMERGENCY_STOP", text }, () => (this.emergencyStands = stands()));
    this.onAlarmsChanged();
  }
}
