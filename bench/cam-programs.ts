// Programs like those that CAM writes, in mm. They are the same in every run.

const at = (letters: string, ...values: number[]): string =>
  values.map((value, index) => `${letters[index]}${value.toFixed(3)}`).join(" ");

const times = <Item>(count: number, make: (index: number) => Item | Item[]): Item[] =>
  Array.from({ length: count }, (_, index) => make(index)).flat() as Item[];

/** From 0 to 1, with no pattern that matters here. */
const scatter = (index: number): number => Math.abs(Math.sin(index * 12.9898) * 43_758.5453) % 1;

const program = (...lines: string[]): string => ["G21 G90 G17", ...lines].join("\n");

/** Goes to a point above the work, plunges, cuts and lifts. */
function cut([x = 0, y = 0]: number[], depth: number, feed: number, moves: string[]): string[] {
  return [`G0 ${at("XY", x, y)}`, `G1 ${at("Z", -depth)} F300`, `F${feed}`, ...moves, "G0 Z2"];
}

/** A pocket in zigzags, its contour with round corners, bores on a helix, and a curve of short lines. */
function milling(): string {
  const pocket = times(12, (row) => [
    `G1 ${at("X", row % 2 === 0 ? 55 : 5)}`,
    `G1 ${at("Y", 7.4 + 2.4 * row)}`,
  ]);
  const contour = [
    ...["G1 X57", "G3 X60 Y3 J3", "G1 Y37", "G3 X57 Y40 I-3"],
    ...["G1 X3", "G3 X0 Y37 J-3", "G1 Y3", "G3 X3 Y0 I3"],
  ];
  const bore = times(3, (turn) => `G3 I-2 ${at("Z", -1 - turn)}`);
  const petal = (step: number): number[] => {
    const [angle, radius] = [(step * Math.PI) / 60, 12 + 4 * Math.cos((step * Math.PI) / 12)];
    return [30 + radius * Math.cos(angle), 20 + radius * Math.sin(angle)];
  };
  const flower = times(120, (step) => `G1 ${at("XY", ...petal(step + 1))}`);
  return program(
    "G0 Z2",
    ...cut([5, 5], 1, 2400, pocket),
    ...times(2, (pass) => cut([3, 0], 1 + pass, 2400, contour)),
    ...times(4, (hole) => cut([12 + 12 * hole, 20], 0.1, 1200, bore)),
    ...cut(petal(0), 1.5, 1800, flower),
  );
}

/** Isolation cuts round tracks with a bend of 45°, and round their pads in lines of 0.1 to 0.2 mm. */
function pcb(): string {
  const tracks = times(12, (track) => {
    const [x, y, run] = [3 * scatter(track), 2.54 * track, 4 + 8 * scatter(track + 50)];
    const pad = (centerX: number, centerY: number, from: number, radius: number): number[][] =>
      Array.from({ length: 29 }, (_, step) => {
        const angle = from + ((step + 2) * Math.PI) / 16;
        return [centerX + radius * Math.cos(angle), centerY + radius * Math.sin(angle)];
      });
    const radius = 0.5 + 0.5 * scatter(track + 100);
    const side = radius * Math.sin(Math.PI / 8);
    const bend = (offset: number): number[][] => [
      [x + run - 0.41 * offset, y + offset],
      [x + run + 1 - 0.41 * offset, y + 1 + offset],
    ];
    const [start = [], ...rest] = [
      ...pad(x, y, 0, radius),
      ...bend(-side),
      ...pad(x + run + 4, y + 1, Math.PI, radius),
      ...bend(side).reverse(),
    ];
    const moves = [...rest, start].map((point) => `G1 ${at("XY", ...point)}`);
    return cut(start, 0.1, 600, moves);
  });
  return program("G0 Z2", ...tracks);
}

/** Parallel passes in steps of 0.5 mm, over hills with ripples and a ball with a sharp foot. */
function surfacing(): string {
  const height = (x: number, y: number): number => {
    const hills = 2 * Math.sin(x / 6) * Math.cos(y / 5) + 0.3 * Math.sin(x / 1.5 + y);
    return Math.max(hills, Math.sqrt(Math.max(0, 100 - (x - 40) ** 2 - (y - 8) ** 2)) - 4) - 6;
  };
  const passes = times(16, (row) =>
    times(121, (step) => {
      const x = 0.5 * (row % 2 === 0 ? step : 120 - step);
      return `G1 ${at("XYZ", x, row, height(x, row))}`;
    }),
  );
  return program("G0 Z2", ...cut([0, 0], -height(0, 0), 2400, passes));
}

/** A grey picture for a laser: an S word for each run of one to four dots of 0.1 mm, and rapids over white. */
function raster(): string {
  const rows = times(20, (row) => {
    const lines = [`G0 ${at("Y", 0.1 * row)} S0`];
    for (let dot = 0; dot < 400;) {
      const chance = scatter(400 * row + dot);
      const isWhite = chance > 0.98;
      dot = Math.min(400, dot + (isWhite ? 40 : 1 + Math.floor(4 * chance ** 2)));
      const x = at("X", 0.1 * (row % 2 === 0 ? dot : 400 - dot));
      lines.push(isWhite ? `G0 ${x} S0` : `G1 ${x} S${Math.round(1000 * scatter(dot + row))}`);
    }
    return lines;
  });
  return program("M4 S0", "F3000", ...rows, "M5");
}

/** Two seconds of long lines, corners, an arc and short lines. */
export function mixedPass(): string {
  const waves = times(60, (step) => `G1 ${at("XZ", 19.5 - 0.5 * step, Math.cos(step / 8) - 1)}`);
  return program("G1 X15 F3000", "X17 Y1", "X20", "G3 Y17 J8", "G1 Y20", ...waves);
}

export const CAM_PROGRAMS = {
  "2D milling": milling,
  PCB: pcb,
  "3D surfacing": surfacing,
  "laser raster": raster,
};
