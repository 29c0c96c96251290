// A motor on one axis of the card.
import type { StopMode } from "../../contract/requests/axis";
import { AXES_PER_CHIP, DIRECTION, LOGIC, SOFT_LIMIT_ACTION, type SpeedRange } from "../../driver/values";
import { CardMotorSetup } from "./card-motor-setup";
import type { Motor, SoftLimits, StartCommand } from "./motor";
import { argumentsOf, type Profile } from "./profile";

const OUTPUTS = { servo: "set_servo", erc: "set_erc_on", alarmReset: "set_ralm" } as const;

export class CardMotor extends CardMotorSetup implements Motor {
  get can(): Motor["can"] {
    const fixSpeedRange = this.library.has("fix_speed_range");
    const changeSpeed = fixSpeedRange && this.library.has("v_change");
    return { fixSpeedRange, changeSpeed, endJogMode: this.library.has("jog_stop") };
  }

  setOutput: Motor["setOutput"] = (output, on) => this.port[OUTPUTS[output]](Number(on));

  readMotion = (): number => this.port.motion_done();
  readSignals = (): number => this.port.get_io_status();
  takeStopCauses = (): number => (this.library.has("check_error") ? this.port.check_error() : 0);
  readRate = (): number => this.port.get_current_speed();
  readCommand = (): number => this.port.get_command();
  readEncoder = (): number => this.port.get_position();
  setEncoder = (count: number): void => this.port.set_position(count);
  resetTarget = (): void => this.port.set_target_pos(this.readCommand());

  changeRate = (rate: number, seconds: number): void => this.port.v_change(rate, seconds);
  countQueued = (): number => this.port.get_continuous_buffer_status();
  isQueueFull = (): boolean => this.port.check_continuous_buffer() !== 0;
  clearQueue = (): void => this.port.cancel_continuous_buffer();
  endJogMode = (): void => this.port.jog_stop();

  setCommand(count: number): void {
    this.port.set_command(count);
    this.port.reset_error_counter();
    this.port.set_target_pos(count);
  }

  setSoftLimits(limits: SoftLimits | undefined): void {
    if (!limits) return this.port.disable_soft_limit();
    this.port.set_soft_limit(limits.max, limits.min);
    this.port.enable_soft_limit(SOFT_LIMIT_ACTION[limits.stop]);
  }

  setSpeedRange(range: SpeedRange | undefined): void {
    if (range) this.port.fix_speed_range(range.top);
    else if (this.library.has("unfix_speed_range")) this.port.unfix_speed_range();
  }

  stop(mode: StopMode, seconds = 0): void {
    if (mode === "ramp") this.port.sd_stop(seconds);
    else if (mode === "immediate") this.port.imd_stop();
    else this.port.emg_stop();
  }

  start(start: StartCommand, profile: Profile): void {
    const { port } = this;
    const ramps = argumentsOf(profile);
    // Some calls take no `tdec`.
    const rampUp = [ramps[0], ramps[1], ramps[2]] as const;
    const dir = "direction" in start && start.direction > 0 ? DIRECTION.positive : DIRECTION.negative;
    switch (start.kind) {
      // Only relative moves mean the same in every build of the library.
      case "move":
        return port[`start_${profile.rampShape}r_move`](start.distance, ...ramps);
      case "line":
        return this.startLine(start, profile);
      case "run":
        return port[`${profile.rampShape}v_move`](dir, ...rampUp);
      case "home":
        return port.home_move(dir, ...rampUp);
      case "search":
        return port.home_search(dir, ...rampUp, start.step);
      case "leave-switch":
        return port.escape_home(dir, ...rampUp);
      case "find-index":
        return port.search_ez(dir, this.settings.homeIndexCount - 1, ...rampUp);
      case "handwheel":
        return port.jog_pulser_step(Number(start.reversed), start.pulsesPerClick, ...ramps);
      case "jog-switches":
        return start.step === undefined
          ? port.jog_switch_continue(LOGIC[start.logic], ...ramps)
          : port.jog_switch_step(LOGIC[start.logic], start.step, ...ramps);
      case "raw":
        return start.call();
    }
  }

  private startLine(
    { axes, distances, ramps }: StartCommand & { kind: "line" },
    { rampShape }: Profile,
  ): void {
    const { library, cardNo } = this;
    const [a = 0, b = 0, c = 0, d = 0] = distances;
    const onFirstChip = this.settings.index < AXES_PER_CHIP;
    if (axes.length === 1) this.port[`start_${rampShape}r_move`](a, ...ramps);
    else if (axes.length === 2) library[`start_${rampShape}r_line2`](cardNo, axes, a, b, ...ramps);
    else if (axes.length === 3) library[`start_${rampShape}r_line3`](cardNo, axes, a, b, c, ...ramps);
    else library[`start_${rampShape}r_line4${onFirstChip ? "" : "_abcd"}`](cardNo, a, b, c, d, ...ramps);
  }
}
