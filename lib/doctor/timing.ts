// How often this PC lets the driver process scan.
import { SHORTEST_PULSE_MS } from "../contract/status";
import type { Clock } from "../driver/clock";
import type { Timing } from "../driver/timing";
import { ScanPeriod } from "../motion/control/scan-period";
import { SCAN_MS } from "../motion/core/card";
import type { Finding } from "./findings";

const SCANS = 30;

function describeGrants({ highPriority, fineTimer, timerUnthrottled }: Timing): string {
  return [
    highPriority ? "The priority is high." : "A high priority was refused.",
    fineTimer === false && "Windows refused a 1 ms timer.",
    timerUnthrottled === true && "Timer throttling is off.",
    timerUnthrottled === false &&
      "Timer throttling could not be switched off, which is normal before Windows 11.",
  ]
    .filter(Boolean)
    .join(" ");
}

export async function examineTiming(clock: Clock, timing: Timing): Promise<Finding> {
  const meter = new ScanPeriod(clock);
  for (let scan = 0; scan < SCANS; scan++) {
    meter.scan();
    await new Promise<void>((resolve) => clock.after(SCAN_MS, resolve));
  }
  const subject = "scan period";
  const saw = `${meter.period.toFixed(1)} ms, where ${SCAN_MS} ms is asked for. ${describeGrants(timing)}`;
  if (meter.period <= SHORTEST_PULSE_MS) return { subject, status: "ok", saw };
  const remedy =
    "Input pulses that are shorter than this can be missed, and paths of short segments run slower. Close busy programs, and choose Windows' High performance power plan.";
  return { subject, status: "note", saw, remedy };
}
