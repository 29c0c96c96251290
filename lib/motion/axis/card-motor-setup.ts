// The part of `CardMotor` that writes an axis's settings to the card.
import type { AxisSettings, SignalSettings } from "../../contract/card-fields";
import { axisPort, type AxisPort } from "../../driver/axis-port";
import type { Library } from "../../driver/library";
import * as V from "../../driver/values";

/** A build of the library may lack a function. That is an error only for an axis that needs the function. */
export abstract class CardMotorSetup {
  protected readonly port: AxisPort;
  /** The signal settings that are in the card now. */
  private signals: SignalSettings | undefined;

  constructor(
    protected readonly library: Library,
    protected readonly cardNo: number,
    protected readonly settings: AxisSettings,
  ) {
    this.port = axisPort(library, cardNo, settings.index);
  }

  /** Our moves depend on the reference, the homing and the move ratio, so those are set after an ini file too. */
  configure(signalsFromIniFile: boolean): SignalSettings {
    const { library, port, settings } = this;
    this.signals = signalsFromIniFile ? this.readSignalSettings() : undefined;
    if (!signalsFromIniFile) this.writeWiring();
    port.set_abs_reference(V.ABSOLUTE_REFERENCE[settings.absoluteReference]);
    if (!signalsFromIniFile) {
      port.set_erc(V.LOGIC[settings.ercLogic], V.ERC_WIDTH[settings.ercWidth]);
      if (settings.autoErc || library.has("set_auto_erc")) port.set_auto_erc(Number(settings.autoErc));
    }
    this.setHomeMode(settings.homeMode);
    // An ini file's ratio would scale what the encoder reads.
    if (library.has("set_move_ratio")) port.set_move_ratio(1);
    return this.signals ?? settings;
  }

  configureCounters(turnLength: number | undefined): void {
    const { library, port } = this;
    if (turnLength !== undefined) {
      // Some builds expect a turn's last count, and others its length. Reading the comparator back shows which.
      port.enable_command_ring_counter(turnLength);
      const wantsLastCount = port.check_compare_data(V.COMPARATOR.positiveSoftLimit) === turnLength;
      port.enable_command_ring_counter(turnLength - Number(wantsLastCount));
      port.enable_position_ring_counter(turnLength - Number(wantsLastCount));
    } else if (library.has("disable_command_ring_counter")) {
      port.disable_command_ring_counter();
      port.disable_position_ring_counter();
    }
    // After the library's `initial`, the general counter counts the handwheel.
    if (library.has("set_general_counter"))
      port.set_general_counter(V.GENERAL_SOURCE.command, port.get_command());
  }

  /** Writes only the signals whose behaviour changes. */
  setSignals(signals: SignalSettings): void {
    const { port, signals: before } = this;
    const { alarmStop, waitForInPosition, slowDown } = (this.signals = signals);
    if (alarmStop !== before?.alarmStop) port.set_alm(V.LOGIC[signals.alarmLogic], V.SIGNAL_STOP[alarmStop]);
    if (waitForInPosition !== before?.waitForInPosition) {
      port.set_inp(Number(waitForInPosition), V.LOGIC[signals.inPositionLogic]);
    }
    if (slowDown === before?.slowDown) return;
    const mode = V.SLOW_DOWN_MODE[slowDown === "off" ? "slow" : slowDown];
    port.set_sd(
      Number(slowDown !== "off"),
      V.LOGIC[signals.slowDownLogic],
      Number(signals.slowDownLatch),
      mode,
    );
  }

  setHomeMode(mode: number): void {
    const { homeLogic, indexLogic, homeIndexCount, homeErc } = this.settings;
    this.port.set_home_config(
      mode,
      V.LOGIC[homeLogic],
      V.LOGIC[indexLogic],
      homeIndexCount - 1,
      Number(homeErc),
    );
  }

  private readSignalSettings(): SignalSettings {
    const isSet = (key: keyof typeof V.AXIS_PARAMETER): boolean =>
      this.port.get_axis_parameter(V.AXIS_PARAMETER[key]) !== 0;
    return {
      limitStop: isSet("el_mode") ? "ramp" : "immediate",
      alarmLogic: isSet("alm_logic") ? "active-high" : "active-low",
      alarmStop: isSet("alm_mode") ? "ramp" : "immediate",
      waitForInPosition: isSet("inp_enable"),
      inPositionLogic: isSet("inp_logic") ? "active-high" : "active-low",
      slowDown: !isSet("sd_enable") ? "off" : isSet("sd_mode") ? "stop" : "slow",
      slowDownLogic: isSet("sd_logic") ? "active-high" : "active-low",
      slowDownLatch: isSet("sd_latch"),
    };
  }

  /** The settings that an ini file would hold, in the order of section 2.1 of TPM's manual. */
  private writeWiring(): void {
    const { library, port, settings } = this;
    port.set_ell(V.LOGIC[settings.limitLogic], V.SIGNAL_STOP[settings.limitStop]);
    this.setSignals(settings);
    if (library.has("set_ltc_logic")) port.set_ltc_logic(V.LOGIC[settings.latchLogic]);
    if (library.has("set_mechanical_input_filter"))
      port.set_mechanical_input_filter(Number(settings.inputFilter));
    port.set_pls_outmode(V.PULSE_MODE[settings.pulseMode]);
    port.set_pls_iptmode(V.ENCODER_MODE[settings.encoderMode], Number(settings.encoderReversed));
    port.set_feedback_src(V.FEEDBACK[settings.feedback]);
  }
}
