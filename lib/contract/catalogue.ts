// Every error and status text, in English. `{name}` stands for a value.
import { AXIS_TEXTS } from "./texts/axis";
import { CARD_TEXTS } from "./texts/card";
import { COMPARE_TEXTS } from "./texts/compare";
import { GCODE_TEXTS } from "./texts/gcode";
import { IO_TEXTS } from "./texts/io";
import { LIBRARY_TEXTS } from "./texts/library";
import { MACHINE_TEXTS } from "./texts/machine";
import { NAMES_TEXTS } from "./texts/names";
import { NODES_TEXTS } from "./texts/nodes";
import { PATH_TEXTS } from "./texts/path";
import { PROCESS_TEXTS } from "./texts/process";
import { SETTINGS_TEXTS } from "./texts/settings";
import { SIDEBAR_TEXTS } from "./texts/sidebar";
import { SIMULATOR_TEXTS } from "./texts/simulator";
import { STORE_TEXTS } from "./texts/store";
import { TABLE_TEXTS } from "./texts/tables";

export const CATALOGUE = {
  "prefix.name": "{name}: ",
  "prefix.card": 'Card "{card}": ',
  "prefix.cardSubject": 'Card "{card}" ',
  "prefix.line": "Line {line}: ",
  "prefix.segment": "Segment {line}: ",
  /** For a text that is not ours, such as an error of Node.js. */
  "common.foreign": "{text}",
  "common.missing": "{name} is missing. Give it a value.",
  ...AXIS_TEXTS,
  ...CARD_TEXTS,
  ...COMPARE_TEXTS,
  ...GCODE_TEXTS,
  ...IO_TEXTS,
  ...LIBRARY_TEXTS,
  ...MACHINE_TEXTS,
  ...NAMES_TEXTS,
  ...NODES_TEXTS,
  ...PATH_TEXTS,
  ...PROCESS_TEXTS,
  ...SETTINGS_TEXTS,
  ...SIDEBAR_TEXTS,
  ...SIMULATOR_TEXTS,
  ...STORE_TEXTS,
  ...TABLE_TEXTS,
} as const;
