// Every operation on a card. Each is `(card, request, caller) => result`; request and result are plain JSON.
// Whatever moves an axis or changes something is `gated`. Stops and reads are not.
import { COMPARE_OPERATIONS, withLoadedPositions } from "./compare/operations";
import { axisAction } from "./control/axis-action";
import { status, watchFaults, watchStatus } from "./control/status";
import { stop } from "./control/stop";
import { gated } from "./cycle/gate";
import {
  kindOfAxisAction,
  kindOfCall,
  kindOfGpio,
  kindOfIo,
  kindOfSlaveWrite,
  kindOfVelocity,
} from "./cycle/kinds";
import { controlMachine, machineCommand, readMachine, refuse } from "./cycle/operations";
import { watchEvents } from "./events/watch";
import { home } from "./homing/home";
import { readGpio, setGpio } from "./io/gpio";
import { captureLatch, readLatch } from "./io/latch";
import { license } from "./io/license";
import { MOTIONNET_OPERATIONS } from "./io/motionnet";
import { io, readIo, watchIo } from "./io/named-io";
import { jog } from "./jog/jog";
import { move } from "./moves/move";
import { goToPoint, positionsAtRest } from "./moves/point";
import { velocity } from "./moves/velocity";
import { interpolate } from "./path/interpolate";
import { checkPath, loadPath, pausePath, resumePath, runPath } from "./path/operations";
import { rawCall } from "./raw/call";

const gatedArming = gated("setting", COMPARE_OPERATIONS.armCompare);

export const MOTION_OPERATIONS = {
  machine: machineCommand,
  readMachine,
  controlMachine,
  refuse: gated(({ axis }) => (axis ? "motion" : "setting"), refuse),
  axis: gated(kindOfAxisAction, axisAction),
  home: gated("motion", home),
  move: gated("motion", move),
  goToPoint: gated("motion", goToPoint),
  positionsAtRest: gated("setting", positionsAtRest),
  velocity: gated(kindOfVelocity, velocity),
  // A jog never waits, and a refusal applies to its whole press. So it has a gate of its own.
  jog,
  interpolate: gated("motion", interpolate),
  runPath: gated("motion", runPath),
  checkPath,
  loadPath,
  pausePath,
  resumePath: gated("setting", resumePath),
  stop,
  ...COMPARE_OPERATIONS,
  armCompare: ((card, request, caller) =>
    gatedArming(card, withLoadedPositions(card, request), caller)) satisfies typeof gatedArming,
  forceTrigger: gated("on", COMPARE_OPERATIONS.forceTrigger),
  ...MOTIONNET_OPERATIONS,
  writeSlave: gated(kindOfSlaveWrite, MOTIONNET_OPERATIONS.writeSlave),
  license,
  call: gated(kindOfCall, rawCall),
  status,
  watchStatus,
  watchFaults,
  watchEvents,
  io: gated(kindOfIo, io),
  readIo,
  watchIo,
  readGpio,
  setGpio: gated(kindOfGpio, setGpio),
  readLatch,
  captureLatch: gated("setting", captureLatch),
};
