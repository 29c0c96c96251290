// What the sidebar's commands are doing, and why its buttons did nothing.

export const SIDEBAR_TEXTS = {
  "sidebar.homing": "Homing, in this order: {axes}.",
  "sidebar.goingToPoint": "Going to the point {point}.",
  "sidebar.returning": "The axes are going back to where the hold left them.",

  "sidebar.cycleIsRunning":
    "A cycle is running, so the axes cannot be moved by hand. Wait until it has finished, or stop it.",
  "sidebar.cycleIsHeld":
    "A cycle is held, so the axes can only be jogged. Stop it before you step, home or go to a position.",
  "sidebar.overtaken.reset":
    "A stop or an alarm came after the Reset was pressed, and it still stands. Check the machine, and press Reset again.",
  "sidebar.overtaken.resume": "A stop or a hold came after Resume was pressed, so the cycle has not gone on.",
  "sidebar.overtaken.return":
    "A stop or a hold came after Return was pressed, so the axes may not be back yet.",
  "sidebar.overtaken.io": "A stop came after the switch of {name} was pressed. Check its lamp.",
  "sidebar.sequenceIsRunning":
    "The machine is still busy. {running} Wait until that has ended, or press Hold.",
  "sidebar.unknownAxisInOrder": "The machine has no axis {name}. Correct the order beside Home all.",
  "sidebar.recipeChanged":
    "The recipe has just changed, so nothing was done. Check its points, and try again.",
  "sidebar.teachInCycle":
    "A cycle is running. Hold it, or wait until it has finished, before you teach a point.",
  "sidebar.outputOfCycle": "The running cycle has set {name}. Press Hold before you switch it by hand.",
  "sidebar.faultStands": "A fault stands: {fault}",
  "sidebar.homeAllEnded": "Home all has ended without homing {axes}.",

  // These follow an axis's name.
  "sidebar.notEnabled": "is not enabled. Press Enable first.",
  "sidebar.notEnabledOnCard": 'is not enabled. Choose card "{card}" in the list above, and press Enable.',
  "sidebar.notHomed": "is not homed, so its position is not known. Home it first.",
  "sidebar.axisDisplaced": "is at {position}, but the hold left it at {held}. Press Return, then Resume.",
} as const;
