// Draws the conclusions from the findings.
import { BLENDING_CHECKS, CHECKS } from "./checks";
import type { Finding, Status, Verdict } from "./findings";

export const EXIT = { well: 0, problem: 1, usage: 2, differs: 3, unchecked: 4, interrupted: 130 } as const;

export interface Conclusions {
  findings: Finding[];
  /** Card settings that differ from their defaults. */
  settings: NonNullable<Verdict["settings"]>;
  /** Whether the card's blending setting can stay on. */
  blending: "yes" | "no" | "unknown";
  exitCode: number;
}

interface RunState {
  pulses: boolean;
  interrupted: boolean;
}

/** Checks that never ran are listed too, so that nobody takes them for passed. */
function unreached(findings: readonly Finding[], { pulses, interrupted }: RunState): Finding[] {
  const saw = interrupted ? "The doctor was interrupted." : "A problem reported above prevented this check.";
  const missing = CHECKS.filter(
    (check) => pulses && !findings.some(({ subject }) => subject === check.subject),
  );
  return missing.map(({ subject }) => ({ subject, status: "unchecked", saw }));
}

function blendingFrom(findings: readonly Finding[]): Conclusions["blending"] {
  const results = BLENDING_CHECKS.map(
    (check) => findings.find(({ subject }) => subject === check.subject)?.status,
  );
  if (results.includes("differs")) return "no";
  return results.every((status) => status === "ok") ? "yes" : "unknown";
}

export function conclude(reported: readonly Finding[], state: RunState): Conclusions {
  const findings = [...reported, ...unreached(reported, state)];
  const any = (wanted: Status): boolean => findings.some(({ status }) => status === wanted);
  const worst = (["problem", "differs", "unchecked"] as const).find(any) ?? "well";
  return {
    findings,
    settings: Object.fromEntries(findings.flatMap(({ settings }) => Object.entries(settings ?? {}))),
    blending: blendingFrom(findings),
    exitCode: EXIT[state.interrupted ? "interrupted" : worst],
  };
}
