// Comparators and trigger outputs.

export const COMPARE_TEXTS = {
  "compare.noSuchChannel":
    "is a {model}, which has no auto compare channel {channel}. Choose one of 0 to {last}.",
  "compare.axisNotSupported":
    "auto compare on a {model} watches only axes 0 to {last}, and this is axis {index}. Choose another axis, or the trigger comparator.",
  "compare.channelFixedToAxis":
    "on this {model}, each auto compare channel watches only the axis of its own number. Choose channel {index}.",
  "compare.counterInUse":
    "channel {channel} may share its counter with channel {otherChannel}, which is armed on {otherAxis}. Give each axis the channel of its own number, or cancel those triggers.",
  "compare.tableTooLong":
    "the table has {total} positions, and the card holds {capacity}. Split it, or use an interval or the trigger comparator.",
  "compare.pulsesOverlap":
    "the triggers on channel {channel}, {gap} apart, would run into each other. Choose a lower speed or a narrower pulse, or cancel the triggers.",
  "compare.rateTooHigh":
    "the triggers on channel {channel}, {gap} apart, would pass {kHz} kHz. Choose a lower speed or a wider spacing, or cancel the triggers.",
  "compare.pulsesMissing":
    "channel {channel} gave no pulse at {missed} of its {total} positions. Lower the speed, and check the encoder.",
  "compare.loadedTooLate":
    "{missed} of {total} trigger positions passed before they could be loaded, the first at {first}. Lower the speed, or use auto compare.",
  "compare.zeroMoved":
    "homing or a new position moved its zero, so its {action} positions were cancelled. Arm them again.",
  "compare.noEncoder":
    "auto compare counts an encoder, and this axis has none. Fit one, or use the trigger comparator.",
  "compare.encoderMode":
    "auto compare cannot count an encoder as {mode}, and would fire at wrong positions. Set the drive and the axis's encoder mode to x4, or use the trigger comparator.",
  "compare.counterDiffers":
    "auto compare's own counter is {distance} away from the axis, so its triggers were cancelled. Check the encoder's mode and direction, or use the trigger comparator.",
  "compare.axisIsHoming": "is homing, which moves its zero. Arm the comparator when that is done.",
  "compare.notAheadPositive":
    "the first position, {first}, is not ahead of the axis, which is at {now} and is to go in the positive direction. Move it to before that position, then arm.",
  "compare.notAheadNegative":
    "the first position, {first}, is not ahead of the axis, which is at {now} and is to go in the negative direction. Move it to before that position, then arm.",
  "compare.unsortedPositive":
    "position {number} of the list, {position}, is out of order after {previous}. Sort the list in the positive direction.",
  "compare.unsortedNegative":
    "position {number} of the list, {position}, is out of order after {previous}. Sort the list in the negative direction.",
  "compare.samePulse":
    "position {number} of the list, {position}, falls on the same pulse as {previous} before it. Remove one of them.",
  "compare.emptyList": "the list has no position. Give one or more.",
  "compare.listIncomplete": "a part of the list was lost on its way to the card. Send the list again.",
  "compare.spacingAgainstDirection":
    "a spacing of {spacing} goes against the positive direction. Change one of the two.",
  "compare.spacingTooSmall": "a spacing of {spacing} is less than a pulse. Give {min} or more.",
  "compare.spacingDrifts":
    "a spacing of {spacing} is {pulses} pulses, and the card steps by whole ones, so the last of {count} triggers would be off by {drift}. Choose {nearest}, or give the positions as a table.",
  "compare.noTriggerComparator":
    "on a {model} only axes {axes} have a trigger comparator, and this is axis {index}. Use auto compare, by interval or by table.",
  "compare.sourceNotSupported": "triggers cannot follow the {source} counter. Choose feedback or command.",
  "compare.levelNotSupported": "this library cannot make a trigger a level. Choose a pulse.",
  "compare.moreThanOneTurn":
    "{position} comes more than a turn after the position before it, which a ring counter cannot tell. Arm it within its own turn.",
  "compare.watchTakesOnePosition":
    "a watch takes one position, not {count}. Give one, or choose a list of triggers.",
} as const;
