import { board } from "./stories/board";
import { changes } from "./stories/changes";
import { comparators } from "./stories/comparators";
import { counters } from "./stories/counters";
import { homing } from "./stories/homing";
import { interrupts } from "./stories/interrupts";
import { jog } from "./stories/jog";
import { motionnet } from "./stories/motionnet";
import { opening } from "./stories/opening";
import { profiles } from "./stories/profiles";
import { queue } from "./stories/queue";
import { servo } from "./stories/servo";
import { shapes } from "./stories/shapes";
import { signals } from "./stories/signals";
import { speeds } from "./stories/speeds";
import { stops } from "./stories/stops";
import { wiring } from "./stories/wiring";

export const STORIES = {
  board,
  opening,
  profiles,
  speeds,
  stops,
  changes,
  counters,
  signals,
  wiring,
  servo,
  homing,
  jog,
  shapes,
  queue,
  comparators,
  interrupts,
  motionnet,
};
