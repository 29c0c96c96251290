// Fields and card settings.

export const SETTINGS_TEXTS = {
  // `{expects}` is one of the descriptions below.
  "settings.noSource": "{label} is empty. Say where its value comes from.",
  "settings.empty": "{label} is empty. Give {expects}.",
  "settings.missing": "{label} is missing. Give {expects}.",
  "settings.invalid": "{label} cannot be {value}. Give {expects}.",

  "settings.valueEmptyList": "an empty list",
  "settings.valueList": "a list of {length}",
  "settings.valueObject": "an object",

  "settings.anyNumber": "a number, such as 12.5",
  "settings.numberInRange": "a number {range}",
  "settings.integerInRange": "a whole number {range}",
  "settings.rangeAbove": "above {above}",
  "settings.rangeAboveTo": "above {above} up to {max}",
  "settings.rangeFrom": "from {min}",
  "settings.rangeFromTo": "from {min} up to {max}",
  "settings.oneOf": "one of {choices}",
  "settings.someOf": "some of {choices}",
  "settings.flag": "true or false",
  "settings.flagOrNumber": "true, false or a number",
  "settings.text": "a text",
  "settings.axis": "an axis's name or index",
  "settings.axes": "axes by name or index, such as x,y, or all",
  "settings.coordinates": "a number for each axis, as [10, 2.5] or {example}",
  "settings.inputChannels":
    "some of {choices}, names of inputs, or all. Input 0 is the emergency input, which has its own event",
  "settings.callInputs": "the inputs as an array, such as [0, 1000]",
  "settings.positions": "positions, such as 10, 20, 30",
  "settings.digits": "{count} digits",
  "settings.hexDigits": "{count} hexadecimal digits",
  "settings.program": "a list of segments, or G-code as a text or a Buffer",
  "settings.outputMap": "the names of outputs by P number or by M3, M4, M5, M7, M8 or M9, as {example}",
  "settings.toolLengths": "lengths by tool number, as {example}",

  "settings.namedAxisPrefix": "axis {name}: ",
  "settings.unnamedAxisPrefix": "axis {number} in the list: ",
  "settings.axesNotAList": "axes is {value}, not a list. Add the axes again.",
  "settings.axisNotAnObject": "axis {number} in the list is {value}. Add it again.",
  "settings.sameAxisIndex": "axes {first} and {second} share index {index}. Give each its own.",
  "settings.sameAxisName": "axes {first} and {second} share a name. Give each its own.",
  "settings.modelLacksAxis": "a {model} has no axis {index}. Lower the index, or choose an M118.",
  "settings.invalidAxisName": 'a name may not be a number, be "all", or hold a comma. Rename the axis.',
  "settings.maxSpeedTooHigh":
    "maxSpeed {maxSpeed} is more than the card's {limit} pulses a second. Lower it.",
  "settings.aboveOtherSetting": "{name} {value} is above {limitName} {limit}. Lower it.",
  "settings.speedTooLow": "{name} {value} is less than a pulse a second. Raise it.",
  "settings.slowDownNeedsStartSpeed":
    "the slow-down input drops to startSpeed, so that must be above 0. Raise it.",
  "settings.softLimitsCrossed": "min {min} is not below max {max}. Correct the soft limits.",
  "settings.beyondCounter":
    "{name} {value} is beyond the card's counter of {limit} pulses. Bring it nearer to 0.",
  "settings.parkBeyondSoftLimits":
    "parkPosition {parkPosition} is beyond the soft limits. Choose one within them.",
  "settings.safeBeyondSoftLimits":
    "safePosition {safePosition} is beyond the soft limits. Choose one within them.",
  "settings.backlashTooLarge": "backlash {backlash} is more than {limit} pulses. Lower it.",
  "settings.referenceNeedsEncoder":
    "absolute moves cannot start from an encoder that is not there. Change absoluteReference.",
  "settings.ringWithSoftLimits": "an axis that counts in a ring has no ends. Clear min and max.",
  "settings.ringNotWholePulses":
    "ringLength {ringLength} is {pulses} pulses, so every turn would add an error. Make it a whole number of pulses.",
} as const;
