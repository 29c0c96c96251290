// A card as a whole, and raw calls.

export const CARD_TEXTS = {
  // These follow `Card "name" `.
  "card.notOpen": "is not open yet. Wait until it is online.",
  "card.notFound": "was not found: no card has the number {number}. Set the number of its rotary switch.",
  "card.unknownType": "is of type {type}, which is no known M114 or M118. Check the library and the card.",
  "card.noAxes": "has no axes. Add one to the card.",
  "card.closed": "was closed. Send the command again when it is online.",
  "card.unknownAxis": "has no axis {name}. Choose one of {known}, or add it to the card.",
  "card.unknownAxisNoneListed": "has no axis {name}. Add it to the card.",
  "card.rawCallsOff":
    "allows no raw call that changes something, as {symbol} does. Turn allowRawCalls on in the card.",
  "card.rawAxisNotListed":
    "does not list axis {index}, so nothing would stop it after {symbol}. Add the axis to the card.",

  // These follow an axis's name.
  "card.rawChipBusy":
    "is in an interpolation, and its chip runs one at a time. Wait until it stops, then send {symbol}.",
  "card.rawQueueFull": "the card holds three moves already. Send {symbol} when one has ended.",
  "card.rawNoMotion": "has no motion for {symbol} to change. Start one first.",
  "card.rawAxisMoving": "is in motion, so {symbol} would shift its target. Wait until it stops.",
  "card.axisIndexRange": "a {model} has no axis {index}. Choose an index below {count}.",

  // These stand alone.
  "card.unknownFunction":
    "There is no function {name}. Choose one from the node's list, such as _m114_get_position.",
  "card.functionReserved":
    "{symbol} is reserved for the card node, which opens, watches and closes the card. Leave it to that node.",
  "card.functionTakesKey":
    "{symbol} takes the integrator's key, which must not be stored in a flow or a message. Use an m114-license node.",
} as const;
