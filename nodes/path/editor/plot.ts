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

/** Without `up`, the path lies on one line. */
export function plot(
  outline: readonly OutlinePoint[],
  [across, up]: readonly string[],
  faultyLine: number,
): SVGElement {
  const along = (axis = ""): number[] => outline.map(({ positions }) => positions[axis] ?? 0);
  const [xs, ys] = [along(across), along(up)];
  const [wide, high] = [extent(xs), extent(ys)];
  const fit = Math.min((WIDTH - 2 * MARGIN) / wide.size, (HEIGHT - 2 * MARGIN) / high.size);
  const scale = Number.isFinite(fit) ? fit : 1;
  const place = (at: number): { cx: string; cy: string } => ({
    cx: (WIDTH / 2 + ((xs[at] ?? 0) - wide.middle) * scale).toFixed(1),
    cy: (HEIGHT / 2 - ((ys[at] ?? 0) - high.middle) * scale).toFixed(1),
  });

  const strokes = { rapid: "", feed: "", faulty: "" };
  for (const [at, { line, rapid }] of outline.entries()) {
    if (at === 0) continue;
    const [from, to] = [place(at - 1), place(at)];
    strokes[line === faultyLine ? "faulty" : rapid ? "rapid" : "feed"] +=
      `M${from.cx} ${from.cy}L${to.cx} ${to.cy}`;
  }
  const picture = shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img" });
  picture.append(
    ...Object.entries(strokes).map(([kind, d]) => shape("path", { class: `m114-${kind}`, d })),
    shape("circle", { class: "m114-start", r: 4, ...place(0) }),
    shape("text", { x: WIDTH - 5, y: HEIGHT - 5, "text-anchor": "end" }, `${across ?? ""} →`),
    shape("text", { x: 5, y: 13 }, up === undefined ? "" : `↑ ${up}`),
  );
  if (faultyLine > 0) {
    // A line that cannot be read has no stroke, so the mark is where the path had got to.
    const reached = outline.findLastIndex(({ line }) => line <= faultyLine);
    picture.append(shape("circle", { class: "m114-fault-mark", r: 6, ...place(reached) }));
  }
  return picture;
}
