// Draws the conclusions from the findings.
import { BLENDING_CHECKS, CHECKS } from "./checks/index";
import type { Finding, Status, Verdict } from "./findings";

export const EXIT = { well: 0, problem: 1, usage: 2, differs: 3, unchecked: 4, interrupted: 130 } as const;

export interface Conclusions {
  findings: Finding[];
  /** Card settings that differ from their defaults. */
  settings: NonNullable<Verdict["settings"]>;
  /** Whether it can stay on. */
  blending: "yes" | "no" | "unknown";
  exitCode: number;
}

export interface Circumstances {
  pulses: boolean;
  interrupted: boolean;
}

/** A check that was never reached is named too, so that its absence cannot be read as a pass. */
function unreached(findings: readonly Finding[], { pulses, interrupted }: Circumstances): Finding[] {
  const saw = interrupted ? "The doctor was interrupted." : "What is reported above kept it from being made.";
  const missing = CHECKS.filter(
    (check) => pulses && !findings.some(({ subject }) => subject === check.subject),
  );
  return missing.map(({ subject }) => ({ subject, status: "unchecked", saw }));
}

export function conclude(made: readonly Finding[], circumstances: Circumstances): Conclusions {
  const findings = [...made, ...unreached(made, circumstances)];
  const any = (wanted: Status): boolean => findings.some(({ status }) => status === wanted);
  const queue = BLENDING_CHECKS.map(
    (check) => findings.find(({ subject }) => subject === check.subject)?.status,
  );
  const worst = (["problem", "differs", "unchecked"] as const).find(any) ?? "well";
  return {
    findings,
    settings: Object.fromEntries(findings.flatMap(({ settings }) => Object.entries(settings ?? {}))),
    blending: queue.includes("differs") ? "no" : queue.every((status) => status === "ok") ? "yes" : "unknown",
    exitCode: EXIT[circumstances.interrupted ? "interrupted" : worst],
  };
}
