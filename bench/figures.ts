// What a row finds, and the table of it.

export interface Sample {
  readonly name: string;
  readonly values: readonly number[];
}

/** A figure beside its baseline. The target holds where the medians' ratio is at most `most`. */
export interface Finding {
  readonly ours: Sample;
  readonly baseline?: Sample;
  readonly unit: string;
  /** The target against the release, where it is not the usual one. */
  readonly mostOfRelease?: number;
  readonly most?: number;
}

/** Each figure beside the one of the same name that an earlier version gave. */
export function against(
  findings: readonly Finding[],
  earlier: readonly Finding[],
  name: string,
  most: number,
): Finding[] {
  const byName = new Map(findings.map((finding) => [finding.ours.name, finding]));
  return [...byName.values()].flatMap(({ ours, unit, mostOfRelease = most }) => {
    const values = earlier.find((finding) => finding.ours.name === ours.name)?.ours.values;
    return values ? { ours, baseline: { name, values }, unit, most: mostOfRelease } : [];
  });
}

export function percentile(values: readonly number[], share: number): number {
  const value = values.toSorted((one, other) => one - other)[Math.ceil(share * values.length) - 1];
  if (value === undefined) throw new Error("A row measured nothing.");
  return value;
}

export const median = (values: readonly number[]): number => percentile(values, 0.5);

export function missed({ ours, baseline, most }: Finding): boolean {
  return baseline !== undefined && most !== undefined && median(ours.values) > most * median(baseline.values);
}

function rounded(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 4 });
}

function spread({ values }: Sample, unit: string): string {
  const figures = values.length > 1 ? [median(values), percentile(values, 0.99)] : values;
  return `${figures.map(rounded).join(" / ")} ${unit}`.trim();
}

function cells(finding: Finding): string[] {
  const { ours, baseline, unit, most } = finding;
  const ratio = baseline ? median(ours.values) / median(baseline.values) : NaN;
  return [
    ours.name,
    spread(ours, unit),
    String(ours.values.length),
    baseline?.name ?? "",
    baseline ? spread(baseline, unit) : "",
    Number.isFinite(ratio) ? rounded(ratio) : "",
    most === undefined ? "" : `${rounded(most)}: ${missed(finding) ? "MISSED" : "met"}`,
  ];
}

/** In Markdown, for docs/performance.md. */
export function table(findings: readonly Finding[]): string {
  const head = ["measure", "median / 99 %", "samples", "baseline", "median / 99 %", "ratio", "target"];
  const rows = findings.map(cells);
  const widths = head.map((title, at) => Math.max(title.length, ...rows.map((row) => row[at]?.length ?? 0)));
  return [head, widths.map((width) => "-".repeat(width)), ...rows]
    .map((row) => `| ${row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join(" | ")} |`)
    .join("\n");
}
