import { board } from "./stories/board";
import { changes } from "./stories/changes";
import { comparators } from "./stories/comparators";
import { counters } from "./stories/counters";
import { homing } from "./stories/homing";
import { interrupts } from "./stories/interrupts";
import { jog } from "./stories/jog";
import { motionnet } from "./stories/motionnet";
import { profiles } from "./stories/profiles";
import { queue } from "./stories/queue";
import { shapes } from "./stories/shapes";
import { signals } from "./stories/signals";
import { wiring } from "./stories/wiring";

export const STORIES = {
  board,
  profiles,
  changes,
  counters,
  signals,
  wiring,
  homing,
  jog,
  shapes,
  queue,
  comparators,
  interrupts,
  motionnet,
};
