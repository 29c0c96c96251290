// All that can be asked of a card. Each is `(card, request, caller) => result`, and both are plain JSON.
import { axisAction } from "./commands/axis-action";
import { home } from "./commands/home";
import { move } from "./commands/move";
import { stop } from "./commands/stop";
import { status, watchFaults, watchStatus } from "./status";

export const MOTION_OPERATIONS = {
  axis: axisAction,
  home,
  move,
  stop,
  status,
  watchStatus,
  watchFaults,
};
