// A named output: who may switch it, and what a hold or a stop does to it.
import type { Term } from "../../contract/condition";
import { MotionError } from "../../contract/errors";
import { ignoringErrors } from "../../contract/ignoring-errors";
import { isKept, type OutputSettings } from "../../contract/io-tables";
import type { Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { IoRequest } from "../../contract/requests/named-io";
import type { Card } from "../core/card";
import type { Check } from "../machine/interlocks";
import type { Halt, Signal } from "../machine/members";
import type { Terminal } from "./terminals";

/** A lamp that blinks is on for this long, and off for as long. */
const BLINK_MS = 500;

export class NamedOutput implements Signal {
  /** A blinking lamp counts as on. */
  isOn = false;
  /** In a hold: the level to go back to. */
  atResume: boolean | undefined;
  /** The wait by which the cycle saw that the output had acted, such as that of a cylinder for its end. */
  confirmation: IoRequest | undefined;
  /** The resume has switched it back, and still waits for its confirmation. */
  isBeingRestored = false;
  /** How often a hold has switched it off. */
  interruptions = 0;
  private setBy: Sender | undefined;
  private belongsToCycle = false;
  /** The level at the terminal. Undefined until a write has succeeded. */
  private written: boolean | undefined;
  private wasKnown = true;

  constructor(
    private readonly card: Card,
    readonly settings: OutputSettings,
    private readonly terminal: Terminal,
    /** The output that had this terminal before the settings changed. */
    former?: NamedOutput,
  ) {
    if (!former || former.settings.shows || settings.shows) return;
    [this.isOn, this.setBy, this.written] = [former.isOn, former.setBy, former.written];
  }

  get name(): string {
    return this.settings.name;
  }

  get value(): boolean | undefined {
    return this.terminal.trouble ? undefined : this.isOn;
  }

  get isKept(): boolean {
    return isKept(this.settings);
  }

  get restores(): string[] {
    const { name, atResume, isOn, confirmation } = this;
    if (!this.isBeingRestored && (atResume ?? isOn) === isOn) return [];
    return [name, ...(confirmation?.until ?? []).map((term) => term.name)];
  }

  /** Throws if the machine's state, an interlock or a lost slave forbids it. */
  set(on: boolean, sender: Sender): void {
    const { machine } = this.card;
    const inCycle = machine.isInCycle(sender);
    this.requireMaySet(on, sender);
    this.switchTo(on);
    this.setBy = sender;
    this.belongsToCycle ||= inCycle;
    if (inCycle) this.confirmation = undefined;
    if (machine.state === "held" && (inCycle || !this.belongsToCycle)) this.atResume = on;
    // Off must reach a healthy slave, even while another one is lost.
    if (this.terminal.trouble) throw this.terminal.trouble.about(this.name);
  }

  requireMaySet(on: boolean, sender: Sender): void {
    const { machine } = this.card;
    const { name } = this;
    if (this.settings.shows) throw new MotionError("INVALID_INPUT", phrase("names.lampIsNotSet", { name }));
    if (on || this.isKept) machine.requireNotStopped();
    if (this.isLockedFor(on, sender)) throw new MotionError("BUSY", phrase("io.outputOfCycle", { name }));
    // A clamp must not open when its slave answers again, long after the command has failed.
    if (this.isKept && this.terminal.trouble) throw this.terminal.trouble.about(name);
    if (on) this.requireMayGoOn({ isManual: !machine.isInCycle(sender) });
  }

  /** While the cycle runs, no one else may change an output that it has set. */
  isLockedFor(on: boolean, sender: Sender): boolean {
    const { machine } = this.card;
    return (
      machine.state === "execute" && this.belongsToCycle && on !== this.isOn && !machine.isInCycle(sender)
    );
  }

  requireMayGoOn(check: Check): void {
    const { machine } = this.card;
    const { name, terminal } = this;
    if (machine.emergencyInputIsOn)
      throw new MotionError("EMERGENCY_STOP", phrase("io.outputInEmergency", { name }));
    // The slave would get the level when it answers again, long after the command.
    if (terminal.trouble) throw terminal.trouble.about(name);
    const broken = !this.isOn && machine.interlocks.ofOutput(name, check);
    if (broken) throw broken;
  }

  /** For the resume, whose checks have been made. */
  restore(): void {
    if (this.atResume !== undefined) this.switchTo(this.atResume);
    this.isBeingRestored = true;
  }

  halt(halt: Halt): void {
    const { offAt, shows } = this.settings;
    if (shows) return;
    if (halt === "hold" && this.atResume === undefined) {
      this.atResume = this.isOn;
      // The resume waits only for what the hold itself undoes.
      const isOver = (term: Term): boolean => this.card.machine.conditions.valueOf(term) === false;
      if (this.confirmation?.until?.some(isOver)) this.confirmation = undefined;
    }
    if (!this.isOn || (offAt !== "hold" && offAt !== halt)) return;
    this.interruptions++;
    this.switchOff();
  }

  /** A deploy has replaced this node. */
  cancel(owner: string): void {
    const { setBy } = this;
    if (setBy?.owner !== owner || this.isKept || this.belongsToCycle) return;
    this.atResume &&= false;
    this.switchOff();
  }

  machineChanged(): void {
    const { state, cycle } = this.card.machine;
    if (state !== "held") [this.atResume, this.isBeingRestored] = [undefined, false];
    if (!cycle) [this.belongsToCycle, this.confirmation] = [false, undefined];
    if (this.settings.shows) this.scan();
  }

  scan(): void {
    const { card, terminal, settings } = this;
    const isKnown = !terminal.trouble;
    if (isKnown !== this.wasKnown) card.machine.conditions.changes++;
    this.wasKnown = isKnown;
    if (settings.shows) this.show(settings.shows);
    else if (this.written === undefined && isKnown) this.takeOver();
    else if (this.isOn && !this.isKept) this.supervise();
  }

  /** Never throws, since one failing output must not keep the others on. The scan tries again. */
  switchOff(): void {
    this.note(false);
    this.written = undefined;
    ignoringErrors(() => this.write(false));
  }

  /** The first scan that reaches the terminal, and any after a write has failed. */
  private takeOver(): void {
    ignoringErrors(() => {
      if (this.isKept) this.note(this.terminal.read());
      this.write(this.isOn);
    });
  }

  private supervise(): void {
    const { machine } = this.card;
    const { name, setBy, terminal } = this;
    const isManual = !setBy || !machine.isInCycle(setBy);
    const cause = terminal.trouble?.about(name) ?? machine.interlocks.ofOutput(name, { isManual });
    if (!cause) return;
    if (machine.state === "execute") machine.fail(cause);
    if (this.isOn) this.interruptions++;
    this.switchOff();
    if (cause.code === "INTERLOCK") machine.reportTrip(cause);
  }

  private show(states: readonly string[]): void {
    const { machine, clock } = this.card;
    this.note(states.includes(machine.state) || (machine.hasAlarm && states.includes("alarm")));
    const level = this.isOn && (!this.settings.blink || clock.now() % (2 * BLINK_MS) < BLINK_MS);
    if (level === this.written || (this.terminal.trouble && this.written === undefined)) return;
    // A lamp that blinks for an alarm would push that alarm's cause out of the record.
    this.card.unrecorded(() => ignoringErrors(() => this.write(level)));
  }

  private switchTo(on: boolean): void {
    try {
      this.write(on);
      this.note(on);
      this.card.wake();
    } catch (error) {
      if (!this.isKept) this.switchOff();
      throw MotionError.from(error).about(this.name);
    }
  }

  private write(level: boolean): void {
    this.terminal.write(level);
    this.written = level;
  }

  private note(on: boolean): void {
    if (on !== this.isOn) this.card.machine.conditions.changes++;
    this.isOn = on;
  }
}
