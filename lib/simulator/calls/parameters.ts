// Manual chapter 3: an axis's settings as the numbers of an ini file.
import { readFileSync } from "node:fs";
import * as V from "../../driver/values";
import type { AxisRegisters } from "../axis-settings";
import { decode, refuse } from "../codes";
import type { CardHandlers } from "./handlers";

type ParameterName = keyof typeof V.AXIS_PARAMETER;

interface Parameter {
  read(settings: AxisRegisters): number;
  write(settings: AxisRegisters, value: number): void;
}

type NamesOf<Value> = {
  [Name in keyof AxisRegisters]: AxisRegisters[Name] extends Value ? Name : never;
}[keyof AxisRegisters];

/** A code that the table does not have leaves the setting as it was. */
function coded(name: NamesOf<string>, table: Readonly<Record<string, number>>): Parameter {
  return {
    read: (settings) => table[settings[name]] ?? 0,
    write: (settings, code) =>
      Object.assign(settings, {
        [name]: Object.keys(table).find((key) => table[key] === code) ?? settings[name],
      }),
  };
}

function flag(name: NamesOf<boolean>): Parameter {
  return {
    read: (settings) => Number(settings[name]),
    write: (settings, code) => (settings[name] = code !== 0),
  };
}

function plain(name: NamesOf<number>, offset = 0): Parameter {
  return {
    read: (settings) => settings[name] - offset,
    write: (settings, value) => (settings[name] = value + offset),
  };
}

const PARAMETERS: Readonly<Record<ParameterName, Parameter>> = {
  alm_logic: coded("alarmLogic", V.LOGIC),
  alm_mode: coded("alarmStop", V.SIGNAL_STOP),
  inp_logic: coded("inPositionLogic", V.LOGIC),
  inp_enable: flag("waitsForInPosition"),
  erc_logic: coded("ercLogic", V.LOGIC),
  erc_acttime: coded("ercWidth", V.ERC_WIDTH),
  el_logic: coded("limitLogic", V.LOGIC),
  el_mode: coded("limitStop", V.SIGNAL_STOP),
  sd_enable: flag("obeysSlowDown"),
  sd_logic: coded("slowDownLogic", V.LOGIC),
  sd_mode: coded("slowDownMode", V.SLOW_DOWN_MODE),
  sd_latch: flag("slowDownLatch"),
  ltc_logic: coded("latchLogic", V.LOGIC),
  pls_out_mode: coded("pulseMode", V.PULSE_MODE),
  pls_in_mode: coded("encoderMode", V.ENCODER_MODE),
  pls_in_dir: flag("encoderReversed"),
  pls_in_src: coded("feedback", V.FEEDBACK),
  abs_ref: coded("absoluteReference", V.ABSOLUTE_REFERENCE),
  move_ratio: plain("moveRatio"),
  home_mode: plain("homeMode"),
  org_logic: coded("homeLogic", V.LOGIC),
  ez_logic: coded("indexLogic", V.LOGIC),
  ez_count: plain("homeIndexCount", 1),
  erc_out: flag("homeErc"),
};

function readIni(path: string): string {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return refuse("LoadFileFailed");
  }
}

export const PARAMETER_CALLS = {
  // Any file that can be opened is taken, whatever it holds.
  config_from_file({ axes }, path) {
    for (const section of readIni(path).split(/^\s*\[/m)) {
      const axis = axes[Number(/^AxisNo (\d+)\]/i.exec(section)?.[1])];
      for (const [, key = "", value] of section.matchAll(/^\s*(\w+)\s*=\s*(-?[\d.]+)/gm)) {
        const name = key.toLowerCase();
        if (axis && Object.hasOwn(PARAMETERS, name))
          PARAMETERS[name as ParameterName].write(axis.settings, Number(value));
      }
    }
  },
  get_axis_parameter: (card, index, number) =>
    PARAMETERS[decode(V.AXIS_PARAMETER, number, 3)].read(card.axis(index).settings),
} satisfies CardHandlers;
