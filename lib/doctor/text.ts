// The report as it is printed.
import type { Finding, Status } from "./findings";
import type { Options } from "./options";
import type { Conclusions } from "./report";

const LABELS: Record<Status, string> = {
  ok: "ok",
  note: "note",
  problem: "PROBLEM",
  differs: "DIFFERS",
  unchecked: "NOT CHECKED",
};
const INDENT = 2 + Math.max(...Object.values(LABELS).map(({ length }) => length));

const BLENDING: Record<Conclusions["blending"], string> = {
  yes: "Blending can stay on.",
  no: "Turn blending off.",
  unknown: "Blending was not checked, so run the first path slowly.",
};

export function findingText({ status, subject, saw, remedy }: Finding): string {
  const line = `${LABELS[status].padEnd(INDENT)}${subject}: ${saw}\n`;
  return remedy ? `${line}${" ".repeat(INDENT)}-> ${remedy}\n` : line;
}

export function summaryText({ findings, settings, blending }: Conclusions, options: Options): string {
  const count = (wanted: Status): number => findings.filter(({ status }) => status === wanted).length;
  const changes = Object.entries(settings).map(([name, value]) => `${name} = ${value}`);
  const lines = options.pulses
    ? [`Card settings to change: ${changes.join(", ") || "none found"}.`, BLENDING[blending]]
    : ["No pulses were sent, so the card's motion was not checked. For that, use --motors-disconnected."];
  return [
    "",
    `Problems: ${count("problem")}. Differences: ${count("differs")}. Not checked: ${count("unchecked")}.`,
    ...lines,
    options.simulator
      ? "This was the simulator. Run the doctor on your card before you change its settings."
      : "Please send this output, or the file of --report, to the package's maintainers, even if all is well.",
    "",
  ].join("\n");
}
