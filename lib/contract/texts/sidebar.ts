// Why the sidebar's buttons did nothing.

export const SIDEBAR_TEXTS = {
  "sidebar.cycleIsRunning":
    "A cycle is running, so the axes cannot be moved by hand. Wait until it has finished, or stop it.",
  "sidebar.cycleIsHeld": "A cycle is held, so the axes can only be jogged. Stop it before you step or home.",
  "sidebar.resetOvertaken":
    "A stop or an alarm came after the Reset was pressed, and it still stands. Check the machine, and press Reset again.",
} as const;
