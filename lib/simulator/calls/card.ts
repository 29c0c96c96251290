// Manual chapters 3 and 18: the ini file, and the centre of an arc.
import { readFileSync } from "node:fs";
import { AXIS_PARAMETER, CENTER_DIRECTION } from "../../driver/values";
import { refuse, refuseParameter } from "../codes";
import { centreOf } from "../paths";
import type { CardHandlers } from "./handlers";
import { PARAMETERS, type ParameterName } from "./parameters";

const NAMES = Object.keys(AXIS_PARAMETER) as ParameterName[];

function readIni(path: string): string {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return refuse("LoadFileFailed");
  }
}

export const CARD_SETTING_CALLS = {
  // Any file that can be opened is taken, whatever it holds.
  config_from_file({ axes }, path) {
    for (const section of readIni(path).split(/^\s*\[/m)) {
      const axis = axes[Number(/^AxisNo (\d+)\]/i.exec(section)?.[1])];
      for (const [, key = "", value] of section.matchAll(/^\s*(\w+)\s*=\s*(-?[\d.]+)/gm)) {
        const name = NAMES.find((known) => known === key.toLowerCase());
        if (axis && name) PARAMETERS[name].write(axis.settings, Number(value));
      }
    }
  },
  get_axis_parameter(card, index, number) {
    const name = NAMES.find((known) => AXIS_PARAMETER[known] === number) ?? refuseParameter(3);
    return PARAMETERS[name].read(card.axis(index).settings);
  },
  get_center(_, sx, sy, ex, ey, radius, dir) {
    const [cx, cy] = centreOf([sx, sy], [ex, ey], radius, dir !== CENTER_DIRECTION.cw);
    return { cx, cy };
  },
} satisfies CardHandlers;
