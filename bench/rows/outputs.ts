// How late an output switches behind its place on a path.
import type { Finding } from "../figures";
import { card, ENABLE, node, PULSES_PER_MM } from "../flows";
import { SPEED } from "../programs";
import type { Rig, Row } from "../rig";

const MARKS = 300;
const CHANNEL = 3;
/** In mm. The marks fall anywhere between two scans, and anywhere in a move. */
const placeOf = (mark: number): number => 5 + 1.037 * mark;

/** `code` gives the words that follow the move to each mark. */
function lateness(
  rig: Rig,
  name: string,
  code: (mark: number) => string,
  settings: object = {},
): Promise<Finding> {
  const marks = Array.from({ length: MARKS }, (_, mark) => `X${placeOf(mark).toFixed(3)}\n${code(mark)}`);
  const program = [`G1 X1 F${60 * SPEED}`, ...marks, `X${placeOf(MARKS)}`].join("\n");
  const outputMap = '{"P0": "valve"}';
  const nodes = [
    // The lateness does not depend on the length of the card's moves, and long ones outlast any stall.
    card(rig.library, 0, { segmentTime: 50, ...settings }),
    ENABLE,
    node("path", "path", {
      ...{ format: "gcode", program, sWords: "moving", progressInterval: 0 },
      ...("outputs" in settings && { outputMap }),
      wires: [["probe"], ["probe"], ["write"]],
    }),
    node("write", "gpio", { action: "write", channel: CHANNEL, value: true, wires: [] }),
  ];
  return rig.withNodeRed(nodes, async (red) => {
    for (const id of ["enable", "path"]) await red.run("call", { id });
    const counts = rig.standIn.logged("switched");
    if (counts.length !== MARKS) throw new Error(`The output was written ${counts.length} times.`);
    const values = counts.map((count, mark) => (1000 * (count / PULSES_PER_MM - placeOf(mark))) / SPEED);
    return { ours: { name, values }, unit: "ms" };
  });
}

export const outputs: Row = async (rig) => [
  await lateness(rig, "Output behind its place on a path", (mark) => `M${62 + (mark % 2)} P0`, {
    outputs: [{ name: "valve", channel: CHANNEL }],
  }),
  await lateness(rig, "S word in motion, through a flow to an output", (mark) => `S${mark}`),
];
