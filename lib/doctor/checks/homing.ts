// Where homing puts its zero. The user trips the switch.
import * as V from "../../driver/values";
import { RATE, setLogicToReadOff, START_RATE, type Check } from "../bench";
import { NEEDS_USER } from "./verdicts";

/** This home mode ramps down past the switch, so the axis stops some way from the switch's edge. */
const HOME_MODE = 0;
const RAMP_SECONDS = 0.2;
const RAMP = ((START_RATE + RATE) / 2) * RAMP_SECONDS;
const START = 1_000_000;
const CREEPING_MODES = V.HOME_MODES.flatMap(({ creeps }, mode) => (creeps ? [mode] : []));

export const homeZero: Check = {
  subject: "homing's zero",
  avoid: `Use only a homeMode that creeps onto its reference: ${CREEPING_MODES.join(", ")}.`,
  async run(bench) {
    const { switchPort: port } = bench;
    if (bench.options.waitMs === 0) return NEEDS_USER;
    setLogicToReadOff(port, V.IO.home, (logic) =>
      port.set_home_config(HOME_MODE, logic, V.LOGIC["active-low"], 0, 0),
    );
    port.set_command(START);
    port.home_move(V.DIRECTION.positive, START_RATE, RATE, RAMP_SECONDS);
    await bench.waitUntil(() => port.get_command() > START + 2 * RAMP || port.get_command() < START);
    if (port.get_command() < START) throw new Error("The home switch came on before it was asked for.");
    const { switchAxis: axis } = bench.options;
    if (!(await bench.askUser("home", axis, () => bench.atRest)))
      throw new Error(
        `Nothing came from the home switch of axis ${axis}. Check its wire, or choose another with --switch-axis.`,
      );
    const rest = port.get_command();
    if (Math.abs(rest - RAMP) < RAMP / 2) {
      return {
        status: "ok",
        saw: `Zero is at the switch's edge: the axis came to rest ${rest} pulses past it.`,
      };
    }
    if (Math.abs(rest) <= RAMP / 2) {
      return {
        status: "differs",
        saw: `Zero is where the axis came to rest: the counter shows ${rest}, not ${RAMP}.`,
      };
    }
    return {
      status: "differs",
      saw: `Homing left the counter at ${rest}, not near 0.`,
      remedy: "Do not use m114-home.",
    };
  },
};
