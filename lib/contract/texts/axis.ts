// An axis's refusals and faults. Each follows the axis's name.

export const AXIS_TEXTS = {
  // Refusals
  "axis.inErrorStop": "is in error-stop, so reset it first. The fault was {code}, {fault}",
  "axis.notEnabled": "is not enabled. Enable it first, with an m114-axis node.",
  "axis.driveNotReady":
    'the drive is not ready. Check its power and its ready signal, or switch requireReady off in card "{card}".',
  "axis.notHomed": "is not homed, so its position is not known. Home it first, with an m114-home node.",
  "axis.positionLost":
    "its encoder stood still while pulses went out, so its position is not known. Home it, or set its position with an m114-axis node.",
  "axis.beyondCounter":
    "{position} is beyond the card's counter, which ends at {end}. Choose a smaller value.",
  "axis.aboveSoftLimit":
    '{target} is beyond the soft limit of {limit}. Choose a nearer target, or raise the limit in card "{card}".',
  "axis.belowSoftLimit":
    '{target} is beyond the soft limit of {limit}. Choose a nearer target, or lower the limit in card "{card}".',
  "axis.onPositiveLimit":
    "the positive end limit is on. Move away from it, or correct the limits' logic if the axis is not there.",
  "axis.onNegativeLimit":
    "the negative end limit is on. Move away from it, or correct the limits' logic if the axis is not there.",
  "axis.aboveMaxSpeed":
    '{speed}/s is above the top speed of {max}/s. Choose a lower speed, or raise maxSpeed in card "{card}".',
  "axis.aboveMaxAccel":
    '{field} {value}/s² is above the limit of {max}/s². Choose a gentler ramp, or raise maxAccel in card "{card}".',
  "axis.speedTooLow": "{speed}/s is less than one pulse a second. Choose a higher speed.",
  "axis.aboveSpeedCap": "{speed}/s is above {max}/s, where {reason}",
  "axis.moveTooLong":
    "{target} is further away than the card's longest move of {longest}. Go there in two moves.",
  "axis.queueFull": "{count} commands are waiting already. Send the next one when an earlier one is done.",
  "axis.busy": "is busy with another command. Wait until it ends, or let this command queue.",
  "axis.speedCannotChange": "its speed cannot change while it is {state}. Set the speed before the start.",
  "axis.noMoveToChange": "has no running move whose speed could change. Start a move first.",
  "axis.errorCounterOnlyClears": "the error counter can only be cleared, not set to {value}. Give 0.",
  "axis.generalCounterRange": "the general counter cannot hold {value}. Give a whole count within ±{max}.",
  "axis.atSoftLimit": "has reached the soft limit of {limit}. Run it the other way.",
  "axis.atCounterEnd":
    "is at the end of the card's counter. Run it the other way, or set its position nearer to 0, or give it a ring length if it turns for ever.",

  // Jogs
  "axis.jogStepTooShort": "a step of {step} is less than one pulse. Choose a longer step.",
  "axis.noJogStop":
    'this library has no _m114_jog_stop, so the mode could not be ended. Use the mode "hold", or a newer library.',
  "axis.busyForJog":
    "is busy with another command, and a jog never waits. Stop that command, or wait until it ends.",
  "axis.pressAgain": "{refusal} Then release the jog, and press again.",

  // Faults
  "axis.stoppedAtCounterEnd":
    "was stopped at {position}, before the card's counter wraps. Reset the axis, then set its position nearer to 0, or give it a ring length if it turns for ever.",
  "axis.emergencyStopByFlow": "a flow made an emergency stop. Reset the axis when it is safe.",
  "axis.emergencyInput": "the emergency input is on. Release it, then reset the axis.",
  "axis.driveAlarm":
    "the drive reports an alarm. Clear its cause, or correct the alarm's logic, then reset the axis.",
  "axis.readyTimeout":
    "the drive did not report ready within {timeout} ms of servo on. Check its power and its ready signal, then enable the axis again.",
  "axis.readyLost":
    "the drive stopped being ready during a motion. Check its power and its ready signal, then reset the axis.",
  "axis.hitPositiveLimit":
    "ran into the positive end limit at {position}. Reset the axis, then move away from the limit.",
  "axis.hitNegativeLimit":
    "ran into the negative end limit at {position}. Reset the axis, then move away from the limit.",
  "axis.hitSoftLimit": "reached the soft limit of {limit}. Reset the axis, then move away from the limit.",
  "axis.followingError":
    "the encoder is {lag} from the command, over the limit of {limit}. Look for a jam or a loose encoder, or lower the speed, then reset the axis and home it.",
  "axis.stoppedBy": "was stopped at {position} by {cause}. Clear the cause, then reset the axis.",
  "axis.causeSlowDown": "the slow-down input",
  "axis.causeComparator": "a comparator",
  "axis.causeSimultaneousStop": "the simultaneous stop input",
  "axis.causeInterpolation": "an interpolation that the card could not follow",
  "axis.causeHandwheel": "a handwheel error",
  "axis.causeEncoderSignal": "an error in the encoder's signal",
  "axis.inPositionTimeout":
    "the drive did not report in position within {timeout} ms. Check its tuning and the in-position logic, then reset the axis.",
  "axis.stoppedUnexpectedly":
    "stopped at {position} without a stop command, and the card names no cause. Check the wiring of its inputs, then reset the axis.",
  "axis.stoppedOffTarget":
    "stopped at {position}, not at {target}, and the card names no cause. Check the wiring of its inputs, then reset the axis.",
  "axis.encoderOffTarget":
    'the encoder shows {position}, more than {window} from the target of {target}. Look for lost steps, and check the encoder\'s settings (feedback is "none" without one), then reset the axis and home it.',
  "axis.encoderStoodStill":
    "the encoder stood still while pulses went out, and is {lag} from the command. Look for a jam or a loose encoder, then reset the axis and home it.",
  "axis.doesNotStop": "the card does not stop the axis. Press the emergency stop, and check the card.",
  "axis.homingTimeout":
    "homing did not end within {timeout} ms. Check the switch, its logic and the direction, or raise the time-out, then reset the axis.",
  "axis.homeSwitchStaysOn": "the home switch stays on. Check the switch and its logic, then reset the axis.",
  "axis.homingWithoutReference":
    "the card ended the homing, but nothing shows that it met its reference. Check the homing mode and the switches, then reset the axis.",
  "axis.homingOffReference":
    "homing ended {distance} from its reference. Check the homing mode and the switches, then reset the axis.",
} as const;
