// The random stories that the model test and the soak tell: commands, stops, faults and deploys on four axes.
import fc from "fast-check";

const LINEAR = { unit: "mm", pulsesPerUnit: 100, speed: 100, maxSpeed: 200, accel: 2000, min: -1, max: 20 };
const QUICK = {
  servoOnTime: 10,
  alarmResetTime: 10,
  homeSettleTime: 5,
  inPositionTimeout: 50,
  creepSpeed: 20,
};

export const AXES = [
  { ...LINEAR, index: 0, name: "x", followingErrorLimit: 2 },
  { ...LINEAR, index: 1, name: "y", feedback: "none", startSpeed: 2 },
  { ...LINEAR, index: 2, name: "z", pulsesPerUnit: 333.3, homeMode: 0, limitStop: "ramp" },
  { ...LINEAR, index: 3, name: "r", min: "", max: "", ringLength: 36, requireHoming: false },
].map((axis) => ({ ...axis, ...QUICK }));
export const NAMES = AXES.map(({ name }) => name);

/** `node` is the kind of node that gets the values. All commands of one kind have the same fields. */
export type Step =
  | { node: string; values: Record<string, unknown> }
  | { trip: string; axis: number; value: boolean | number }
  | { deploy: string }
  | { wait: number }
  | { recover: true };

const oneOf = fc.constantFrom;
const mostly = (usual, rare) => fc.oneof({ weight: 15, arbitrary: usual }, { weight: 1, arbitrary: rare });
const thousandths = (min: number, max: number) =>
  fc.integer({ min: min * 1000, max: max * 1000 }).map((count) => count / 1000);
const axis = oneOf(...NAMES);
const axes = fc.oneof(fc.constant(["all"]), fc.shuffledSubarray(NAMES, { minLength: 1 }));
const position = mostly(thousandths(-1, 20), oneOf(-1, 20, 20.01, -3, 1e7, -1e12, 1e300, 1e-9));
const speed = mostly(thousandths(40, 200), oneOf(200, 200.1, 1e9, 1e-9));
const ramp = mostly(thousandths(500, 2000), oneOf(1e12, 300));
const dynamics = { accel: ramp, decel: ramp, profile: oneOf("trapezoid", "s-curve") };
const whenBusy = oneOf("queue", "queue", "replace", "refuse");
const velocity = fc.tuple(oneOf(1, -1, 0), speed).map(([sign, size]) => sign * size);
const point = fc.tuple(position, position);

const gcodeLine = fc.oneof(
  point.map(([x, y]) => `G1 X${x} Y${y} F6000`),
  position.map((z) => `G0 Z${z}`),
  thousandths(0.1, 2).map((radius) => `G2 I${radius} F6000`),
  fc.constant("G4 P0.01"),
);
const program = fc
  .tuple(fc.array(gcodeLine, { maxLength: 6 }), point)
  .map(([lines, [x, y]]) => ["G21 G90", ...lines, `G0 X${x} Y${y}`].join("\n"));

const COMMANDS = {
  move: [
    8,
    { axis, mode: oneOf("absolute", "absolute", "relative"), position, speed, ...dynamics, whenBusy },
  ],
  follow: [1, { axis, position, after: axes }],
  home: [1, { axis: axes, action: oneOf("home", "search"), order: oneOf("in-order", "together"), whenBusy }],
  velocity: [2, { axis, velocity, ...dynamics, whenBusy }],
  jog: [2, { axis, velocity, lease: fc.integer({ min: 10, max: 200 }) }],
  line: [
    2,
    { axis: fc.shuffledSubarray(NAMES, { minLength: 2, maxLength: 2 }), target: point, speed, whenBusy },
  ],
  arc: [
    1,
    {
      axis: oneOf(["x", "y"], ["z", "x"]),
      shape: fc.constant("arc"),
      target: point,
      radius: thousandths(12, 60),
      direction: oneOf("cw", "ccw"),
      whenBusy,
    },
  ],
  path: [2, { axis: fc.constant(["x", "y", "z"]), format: fc.constant("gcode"), program, whenBusy }],
  pause: [1, { action: oneOf("pause", "resume") }],
  axis: [
    1,
    { axis: axes, action: oneOf("enable", "reset", "reset", "disable", "change-speed"), value: speed },
  ],
  stop: [2, { axis: axes, mode: oneOf("ramp", "ramp", "ramp", "immediate", "emergency") }],
} as const;

const TYPES = { follow: "move", line: "interpolate", arc: "interpolate", pause: "path" };

/** Each kind of node: its type without the prefix, and the fields that it takes from a message. */
export const KINDS = Object.entries(COMMANDS).map(([node, [, fields]]) => ({
  node,
  type: TYPES[node] ?? node,
  fields: Object.keys(fields),
}));

export const TRIPPED_FLAGS = ["alarm", "emergency", "positive-limit", "negative-limit"];
const index = fc.nat(NAMES.length - 1);
const trip = fc.oneof(
  fc.record({ trip: oneOf(...TRIPPED_FLAGS), axis: index, value: fc.boolean() }),
  // Without an encoder, nobody could know of lost steps.
  fc.record({
    trip: fc.constant("lost-steps"),
    axis: oneOf(0, 2, 3),
    value: fc.integer({ min: -400, max: 400 }),
  }),
);

export const step: fc.Arbitrary<Step> = fc.oneof(
  ...Object.entries(COMMANDS).map(([node, [weight, fields]]) => ({
    weight,
    arbitrary: fc.record({ node: fc.constant(node), values: fc.record(fields, { noNullPrototype: true }) }),
  })),
  { weight: 1, arbitrary: trip },
  { weight: 1, arbitrary: fc.record({ deploy: oneOf(...Object.keys(COMMANDS)) }) },
  { weight: 10, arbitrary: fc.record({ wait: fc.oneof(fc.nat(5), fc.nat(400)) }) },
  { weight: 1, arbitrary: fc.constant({ recover: true }) },
);

const machineValues = fc.record(
  {
    // A resume often needs a reset before it, and most other actions stand in its way.
    action: oneOf(
      ...["start", "finish", "hold", "hold", "alarm", "stop", "return", "override", "override"],
      ...["reset", "reset", "reset", "resume", "resume", "resume", "resume"],
    ),
    mode: oneOf("ramp", "ramp", "ramp", "immediate", "emergency"),
    text: fc.constant("E1 No part"),
    value: mostly(fc.integer({ min: 1, max: 100 }), oneOf(0, 101)),
  },
  { noNullPrototype: true },
);

/** The same steps, and among them the commands of m114-machine. */
export const stepWithMachine: fc.Arbitrary<Step> = fc.oneof(
  { weight: 160, arbitrary: step },
  { weight: 40, arbitrary: fc.record({ node: fc.constant("machine"), values: machineValues }) },
  { weight: 1, arbitrary: fc.constant({ deploy: "machine" }) },
);

/** Whether the command asks for motion, or lets a cycle ask for it. */
export function startsMotion(node: string, values) {
  if (node === "machine") return ["start", "resume", "return"].includes(values.action);
  if (node === "velocity" || node === "jog") return values.velocity !== 0;
  return ["move", "follow", "home", "line", "arc", "path"].includes(node);
}

/** Where a command that is done must have left its axes, as far as the command alone says. */
export function targetsOf(node: string, values): Record<string, number> {
  if (node === "follow" || values.mode === "absolute") return { [values.axis]: values.position };
  if (node === "line" || node === "arc") {
    return Object.fromEntries(values.axis.map((name, place) => [name, values.target[place]]));
  }
  if (node !== "path") return {};
  const [, x, y] = /X(\S+) Y(\S+)$/.exec(values.program);
  return { x: Number(x), y: Number(y) };
}

/** How far apart two positions of an axis are, in pulses. */
export function pulsesBetween(name: string, one: number, other: number) {
  const { pulsesPerUnit, ringLength = Infinity } = AXES[NAMES.indexOf(name)];
  const apart = Math.abs(one - other) % ringLength;
  return Math.min(apart, ringLength - apart) * pulsesPerUnit;
}

/** Half a pulse of rounding, and the encoder's window of ten pulses where steps can be lost. */
export function slackOf(name: string) {
  return 0.501 + (name === "y" ? 0 : 10);
}

/** The library works and no card is lost, so any other code is a fault of ours. */
export const EXPECTED_CODES = [
  ...["INVALID_INPUT", "OUT_OF_RANGE", "NOT_ENABLED", "NOT_HOMED", "BUSY", "NOT_SUPPORTED", "AXIS_FAULT"],
  ...["END_LIMIT", "SOFT_LIMIT", "DRIVE_ALARM", "EMERGENCY_STOP", "FOLLOWING_ERROR", "POSITION_MISSED"],
  ...["PATH_ERROR", "TIMEOUT"],
];
