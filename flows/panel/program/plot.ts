// An outline as SVG paths, seen from above. SVG's y runs down, so it is negated.
import type { OutlinePoint } from "../../../lib/contract/requests/path";

export interface Plot {
  viewBox: string;
  extent: string;
  rapid: string;
  feed: string;
  /** The feed moves that have run. */
  past: string;
  current: string;
}

export function spot(x = 0, y = 0): string {
  return `${x} ${-y}`;
}

export function plot(
  outline: OutlinePoint[],
  [across = "", up = ""]: string[],
  line: number,
  hasRun: boolean,
): Plot {
  const paths = { rapid: "", feed: "", past: "", current: "" };
  const xs = outline.map(({ positions }) => positions[across] ?? 0);
  const ys = outline.map(({ positions }) => positions[up] ?? 0);
  outline.forEach((point, place) => {
    if (place === 0) return;
    const kind =
      point.line === line ? "current" : point.rapid ? "rapid" : hasRun && point.line < line ? "past" : "feed";
    paths[kind] += `M${spot(xs[place - 1], ys[place - 1])}L${spot(xs[place], ys[place])}`;
  });
  const [left, top] = [Math.min(...xs), Math.max(...ys)];
  const [width, height] = [Math.max(...xs) - left, top - Math.min(...ys)];
  const margin = 0.08 * Math.max(width, height) || 1;
  return {
    ...paths,
    viewBox: `${spot(left - margin, top + margin)} ${width + 2 * margin} ${height + 2 * margin}`,
    extent: `${width.toFixed(1)} × ${height.toFixed(1)}`,
  };
}
