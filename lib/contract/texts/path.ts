// Interpolations and paths.

export const PATH_TEXTS = {
  "path.queueRanEmpty":
    'the card\'s move queue ran empty at speed, because the computer was too busy to feed it. Raise segmentTime above {segmentTime} ms in card "{card}". Then reset the axis.',
  "path.tooManyAxes": "the card moves at most {max} axes together. List fewer.",
  "path.axesOfBothChips":
    "the card moves axes together only within 0 to 3, or within 4 to 7. Choose axes of one half.",
  "path.lineAxisCount": "a line needs 2 to 4 axes, not {count}. Change the list of axes, or the shape.",
  "path.arcAxisCount": "an arc needs 2 axes, not {count}. Change the list of axes, or the shape.",
  "path.helixAxisCount":
    "a helix needs the 2 axes of its circle, and 1 or 2 more, not {count}. Change the list of axes, or the shape.",
  "path.tooFewTargets": "target has {count} values for {axes} axes. Give one for each, or give them by name.",
  "path.noDefaultAxes": "has no axis named x, y, z or a. List the path's axes in the node.",
  "path.tooManyChecks": "has {max} checks waiting already. Send the next one when an earlier one is done.",
  "path.tooManySegments":
    "the path has more than {max} segments. Split it, or raise the tolerance of its chords.",
  "path.radiusTooLarge":
    "an arc's radius can be {max} at most. Check its centre or radius, or make it a line.",
  "path.speedTooLow": "a speed of {speed} is less than one pulse a second. Choose a higher speed.",
  "path.speedLimited":
    "a speed of {speed} a second is more than the axes' maxSpeed allows here, so it is lowered to {max}. The same is done for the rest of the path, with no further warning.",
  "path.moveTooLong": "{distance} is more than the card's longest move of {max}. Go there in two moves.",
  "path.wholeTurnOnRing":
    "{target} is a whole turn or more from {from}, but an absolute position on a rotary axis counts no turns. Make the move relative.",
  "path.absoluteArcOnRing":
    "an arc in the plane of a rotary axis cannot be absolute, as its centre could lie in any turn. Make the arc relative.",
  "path.unknownUnit":
    'G-code gives lengths, and the unit {unit} is not a known one. Set the unit to mm, cm, m, um or inch in card "{card}".',
  "path.unknownAxis":
    "{field} names {name}, which is none of these axes. Correct the name, or list that axis.",
  "path.valueWithoutAxis":
    "{field} has {count} values, and not every one has an axis. Give one for each axis, in their order.",
  "path.axisNamedTwice": "{field} names an axis twice. Give each one value.",
  "path.centerNeedsTwoValues": "center needs two values. Give one for each axis of the arc's plane.",
  "path.centerOnArc": "the arc's centre lies on its start or its end. Check center and mode.",
  "path.radiiDiffer":
    "the arc starts {start} from its centre but ends {end} from it. Check target, center and mode.",
  "path.arcNeedsTwoAxes": "an arc needs two axes. List both.",
  "path.fullCircleByRadius":
    "a radius cannot place an arc that ends where it starts. Give a circle's center.",
  "path.radiusTooSmall":
    "a radius of {radius} cannot reach a target {distance} away. Raise it to {min} or more.",
  "path.centerOrRadius": "an arc needs either a center or a radius. Give one of the two.",
} as const;
