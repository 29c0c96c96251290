// Draws a path's outline in the plane of two axes, both to one scale.
import type { OutlinePoint } from "../../../lib/contract/requests/path";

const [WIDTH, HEIGHT, MARGIN] = [440, 220, 20];

function shape(tag: string, attributes: Record<string, string | number>, text = ""): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

function extent(values: readonly number[]): { middle: number; size: number } {
  const [min, max] = [Math.min(...values), Math.max(...values)];
  return { middle: (min + max) / 2, size: max - min };
}

/** With only one axis, the path is drawn on a horizontal line. */
export function plot(
  outline: readonly OutlinePoint[],
  [across, up]: readonly string[],
  faultyLine: number,
): SVGElement {
  const valuesOf = (axis = ""): number[] => outline.map(({ positions }) => positions[axis] ?? 0);
  const [xs, ys] = [valuesOf(across), valuesOf(up)];
  const [xExtent, yExtent] = [extent(xs), extent(ys)];
  const fit = Math.min((WIDTH - 2 * MARGIN) / xExtent.size, (HEIGHT - 2 * MARGIN) / yExtent.size);
  const scale = Number.isFinite(fit) ? fit : 1;
  const pointAt = (index: number): { cx: string; cy: string } => ({
    cx: (WIDTH / 2 + ((xs[index] ?? 0) - xExtent.middle) * scale).toFixed(1),
    cy: (HEIGHT / 2 - ((ys[index] ?? 0) - yExtent.middle) * scale).toFixed(1),
  });

  const strokes = { rapid: "", feed: "", faulty: "" };
  for (const [index, { line, rapid }] of outline.entries()) {
    if (index === 0) continue;
    const [from, to] = [pointAt(index - 1), pointAt(index)];
    strokes[line === faultyLine ? "faulty" : rapid ? "rapid" : "feed"] +=
      `M${from.cx} ${from.cy}L${to.cx} ${to.cy}`;
  }
  const picture = shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img" });
  picture.append(
    ...Object.entries(strokes).map(([kind, d]) => shape("path", { class: `m114-${kind}`, d })),
    shape("circle", { class: "m114-start", r: 4, ...pointAt(0) }),
    shape("text", { x: WIDTH - 5, y: HEIGHT - 5, "text-anchor": "end" }, `${across ?? ""} →`),
    shape("text", { x: 5, y: 13 }, up === undefined ? "" : `↑ ${up}`),
  );
  if (faultyLine > 0) {
    // A program line that cannot be parsed has no stroke, so mark the last point before it.
    const reached = outline.findLastIndex(({ line }) => line <= faultyLine);
    picture.append(shape("circle", { class: "m114-fault-mark", r: 6, ...pointAt(reached) }));
  }
  return picture;
}
