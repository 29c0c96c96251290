// The paths that are measured, in mm.

export const SPEED = 100;

/** Lines round and round a circle of about 50 mm radius, each a hair longer than `segmentMs`, so that none is joined. */
export function circleSegments(count: number, segmentMs: number): object[] {
  const length = (1.000001 * SPEED * segmentMs) / 1000;
  return Array.from({ length: count }, (_, at) => {
    const heading = (at * length) / 50;
    return {
      mode: "relative",
      target: [length * Math.cos(heading), length * Math.sin(heading)],
      speed: SPEED,
    };
  });
}

/** As from CAM: short lines and arcs along a circle, with a lift and a comment now and then. */
export function gcodeProgram(lines: number): string {
  const program = ["G21 G90 G17", "G0 X50 Y0", "G1 Z-1 F3000"];
  const point = (step: number, sign = 1): string[] =>
    [Math.cos, Math.sin].map((part) => (sign * 50 * part(step / 50)).toFixed(3));
  for (let step = 1; program.length < lines; step++) {
    const [[x, y], [i, j]] = [point(step), point(step - 1, -1)];
    program.push(step % 5 === 0 ? `G3 X${x} Y${y} I${i} J${j}` : `G1 X${x} Y${y}`);
    if (step % 500 === 0) program.push(`G0 Z2 (pass ${step / 500})`, "G1 Z-1 F3000");
  }
  return program.slice(0, lines).join("\n");
}
