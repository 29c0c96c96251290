// Named inputs and outputs, conditions and interlocks.
export const NAMES_TEXTS = {
  // These follow "Give".
  "names.condition": "terms with commas between them, such as door, not gap, z <= 1.5",
  "names.list.guards": "axes, outputs, all, start or cycle, with commas between them",
  "names.output": "the name of an output or a flag",
  "names.input": "the name of an input",
  "names.outputOrChannel": "the name of an output, or a channel from 0 to {last}",

  // The card's tables.
  "names.prefix.inputs": "input {row}: ",
  "names.prefix.outputs": "output {row}: ",
  "names.prefix.interlocks": "interlock {row}: ",
  "names.tableNotAList": "{table} is {value}, not a list. Add the rows again.",
  "names.tooManyRows": "there are more than {limit} {table}. Remove some, or put them on another card.",
  "names.rowNotAnObject": "the row is {value}. Add it again.",
  "names.invalidName":
    'a name may not be a number, "all", "start" or "cycle", begin with "not", or hold "and", "or" or one of , < > = ! & | ( ). Rename it.',
  "names.twoAddresses": "it has both a channel and a slave's bit. Clear one of them.",
  "names.halfAnAddress": "a Motionnet address needs both a slave and a bit. Give the other one too.",
  "names.outputNeedsAddress": "it has no address. Give a channel, or a slave and a bit. A flag is an input.",
  "names.blinkNeedsShows":
    "only an output that shows states can blink. Give the states, or turn blinking off.",
  "names.modeOfCycleGuard": 'the mode "{mode}" cannot guard "{word}". Give "{word}" an interlock of its own.',
  "names.usedTwice": "the name {name} is used twice. Give each axis, input and output its own.",
  "names.usedOnOtherCard": "card {card} of the same machine has this name too. Rename one of them.",
  "names.twiceInMachine":
    'Cards "{first}" and "{second}" of machine "{machine}" both use the name {name}. Rename one of them.',
  "names.sameAddress": "the outputs {first} and {second} share an address. Give each its own.",
  "names.modelLacksGpio": "{name} has a channel, but a {model} has no GPIO. Use a slave and a bit.",
  "names.modelLacksRing":
    "{name} is on Motionnet ring {ring}, which a {model} does not have. Correct its address.",

  // Names that are used.
  "names.unknownSignal": "there is no input, output or flag {name}. Correct the name, or add it to the card.",
  "names.unknownOutput": "there is no output or flag {name}. Correct the name, or add it to the card.",
  "names.unknownAxis": "there is no axis {name} to compare. Correct the name, or add it to the card.",
  "names.strayAxis": "the card and its machine have no axis {name}. Correct the name, or add it to the card.",
  "names.unknownGuard":
    "there is no axis or output {name} to guard. Correct the name, or add it to the card.",
  "names.axisIsNoSignal":
    "{name} is an axis, which is neither on nor off. In a condition, write {name} <= 10.",
  "names.notAnOutput": "{name} is no output or flag, so it cannot be set. Choose one that is.",
  "names.lampIsNotSet": "{name} shows the machine's state, so it cannot be set. Choose another output.",

  // The status line of m114-io.
  "names.statusOn": "{name} on",
  "names.statusOff": "{name} off",
  "names.statusWaiting": "waiting for {condition}",

  // `{needs}` lists the terms that do not hold.
  "interlock.ofAxis": "{name} may not move, as an interlock needs: {needs}.",
  "interlock.ofOutput": "{name} may not be on, as an interlock needs: {needs}.",
  "interlock.ofStart": "The cycle may not start, as an interlock needs: {needs}.",
  "interlock.ofCycle": "The cycle may not run, as an interlock needs: {needs}.",
  "interlock.withText": "{text}: {problem}",
  "interlock.unknownSignal":
    "{problem} The state of {name} is unknown, as its slave or its card does not answer.",
  "interlock.unknownPosition": "{problem} The position of {name} is unknown. Home it first.",
  "interlock.unchecked": "Nothing may move or go on, as an interlock cannot be checked. {problem}",
  "interlock.cardUnread":
    'Nothing may move or go on, as the interlocks of card "{card}" cannot be checked. Correct its settings.',
} as const;
