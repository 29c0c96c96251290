// Every operation on a card. Each is `(card, request, caller) => result`; request and result are plain JSON.
import { COMPARE_OPERATIONS } from "./compare/operations";
import { axisAction } from "./control/axis-action";
import { status, watchFaults, watchStatus } from "./control/status";
import { stop } from "./control/stop";
import { watchEvents } from "./events/watch";
import { home } from "./homing/home";
import { readGpio, setGpio } from "./io/gpio";
import { captureLatch, readLatch } from "./io/latch";
import { license } from "./io/license";
import { MOTIONNET_OPERATIONS } from "./io/motionnet";
import { jog } from "./jog/jog";
import { move } from "./moves/move";
import { velocity } from "./moves/velocity";
import { interpolate } from "./path/interpolate";
import { checkPath, loadPath, pausePath, resumePath, runPath } from "./path/operations";
import { rawCall } from "./raw/call";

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
