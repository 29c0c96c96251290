// All that can be asked of a card. Each is `(card, request, caller) => result`, and both are plain JSON.
import { axisAction } from "./commands/axis-action";
import { home } from "./commands/home";
import { interpolate } from "./commands/interpolate";
import { jog } from "./commands/jog/jog";
import { move } from "./commands/move";
import { checkPath, loadPath, pausePath, resumePath, runPath } from "./commands/path";
import { rawCall } from "./commands/raw-call";
import { stop } from "./commands/stop";
import { COMPARE_OPERATIONS } from "./compare/operations";
import { license } from "./io/license";
import { MOTIONNET_OPERATIONS } from "./io/motionnet";
import { velocity } from "./commands/velocity/velocity";
import { watchEvents } from "./events/watch";
import { readGpio, setGpio } from "./io/gpio";
import { captureLatch, readLatch } from "./io/latch";
import { status, watchFaults, watchStatus } from "./status";

export const MOTION_OPERATIONS = {
  axis: axisAction,
  home,
  move,
  velocity,
  jog,
  interpolate,
  runPath,
  checkPath,
  loadPath,
  pausePath,
  resumePath,
  stop,
  ...COMPARE_OPERATIONS,
  ...MOTIONNET_OPERATIONS,
  license,
  call: rawCall,
  status,
  watchStatus,
  watchFaults,
  watchEvents,
  readGpio,
  setGpio,
  readLatch,
  captureLatch,
};
