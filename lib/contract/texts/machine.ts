// The machine's states, and its cycles.

export const MACHINE_TEXTS = {
  // Why the machine is held, stopped or aborted.
  "machine.stopWasGiven": "A stop was given.",
  "machine.holdWasGiven": "A hold was given.",
  "machine.deployInCycle": "The flows were deployed or stopped during the cycle.",
  "machine.cardLost": 'Card "{card}" went offline during the cycle.',
  "machine.emergencyInput": "The emergency input is on. Release it, then reset the machine.",
  "machine.homingLost": "{axis} has lost its home position. Home it again.",
  "machine.axisDisabled": "{axis} was disabled during the cycle. Enable it before you resume.",
  "machine.rawMoveHeld": "A hold cut short the raw call {symbol}, which cannot be resumed.",

  "machine.isStopped": "The machine is stopped. {cause} Reset the machine to go on.",
  "machine.cycleIsRunning":
    "A cycle is running, so manual motion is refused. If this command is part of the cycle, a node before it may have dropped msg.m114Cycle.",
  "machine.cycleIsHeld":
    "A cycle is held, so the axes can only be jogged. If this command is part of the cycle, a node before it may have dropped msg.m114Cycle.",
  "machine.alreadyInCycle": "A cycle is running or held. Wait until it has finished, or stop it.",
  "machine.notHeld": "No cycle is held, so there is no position to return to.",
  "machine.nothingToResume": "No cycle is held, so there is nothing to resume. Start one.",
  "machine.alarmStands": "An alarm stands: {alarm} Remove its cause, then reset the machine.",
  "machine.tooManyAlarms": "{limit} alarms stand, so this one is not listed. Reset the machine.",
  "machine.cardIsOffline": 'Card "{card}" of this machine is not online. Wait until it is.',

  // These follow an axis's name.
  "machine.axisIsMoving": "is moving. Wait until it stops.",
  "machine.leaderRefused":
    "had its last move refused, so the axis that follows it has not started. A node before that move may have dropped msg.m114Cycle.",
  "machine.axisDisplaced":
    "is at {position}, but the hold left it at {held}. Use return to bring it back, then resume.",
  "machine.axisIsArmed":
    "has a capture or a trigger armed, which a jog would set off. Resume the cycle, or stop it.",
} as const;
