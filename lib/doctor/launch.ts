// Runs the examination in a driver process, so that a library that crashes or hangs still gets a report.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DriverProcess } from "../client/driver-process";
import { tryReadHeader } from "../client/host";
import { planLaunch, type LaunchPlan } from "../client/launch-plan";
import { MotionError } from "../contract/errors";
import { inWords } from "../contract/phrase";
import { NO_CARD } from "../contract/protocol";
import { archText } from "../driver/binary-file";
import type { DoctorNotice, DoctorRequest } from "./driver-main";
import { NOT_STOPPED } from "./examine";
import { problemFrom, type Finding, type Reporter } from "./findings";
import type { Options } from "./options";
import type { FoundCard } from "./survey";

/** Before the first pulse there is nothing to stop, so Ctrl-C need not wait long for a library that hangs. */
const INTERRUPTED_HANG_MS = 1000;
const REINSTALL = "Install TPM's whole driver package again, restart the PC, and run the doctor once more.";
const OTHER_NODE = "Name another Node.js with --node.";

type Failure = Pick<Finding, "saw" | "remedy">;

function describeFailure(
  { causeOfEnd, hasAnswered }: DriverProcess,
  node: string,
  error: MotionError,
): Failure {
  if (!causeOfEnd) return { saw: error.message, remedy: OTHER_NODE };
  if (hasAnswered) return { saw: inWords(causeOfEnd), remedy: REINSTALL };
  return { saw: `The Node.js "${node}" could not be started. ${inWords(causeOfEnd)}`, remedy: OTHER_NODE };
}

/** Resolves when the process has ended: with a failure, if it did not finish the request. */
function runRequest(
  plan: LaunchPlan,
  request: DoctorRequest,
  onNotice: (notice: DoctorNotice) => void,
  signal?: AbortSignal,
): Promise<Failure | undefined> {
  return new Promise<Failure | undefined>((resolve) => {
    let finished = false;
    const driver: DriverProcess = new DriverProcess(
      { ...plan, script: join(__dirname, "driver-main.js") },
      { ended: (error) => resolve(finished ? undefined : describeFailure(driver, plan.node, error)) },
    );
    driver.ask(
      { cardNo: NO_CARD, operation: "doctor", request, owner: "m114-doctor", ticket: 0 },
      { resolve: () => (finished = true), reject: () => undefined, notice: onNotice },
    );
    signal?.addEventListener("abort", () => {
      driver.openingHangMs = INTERRUPTED_HANG_MS;
      driver.send({ kind: "exit" });
    });
  }).catch((error: unknown) => ({ saw: MotionError.from(error).message, remedy: OTHER_NODE }));
}

function archOf(path: string): string {
  const arch = tryReadHeader(path)?.arch;
  return arch === undefined ? "of unknown architecture" : inWords(archText(arch));
}

function describePlan({ node, library }: LaunchPlan): Finding[] {
  if (library === undefined) {
    const saw = "The simulator stands in for it, so none of this says anything about a real card.";
    return [{ subject: "library", status: "note", saw }];
  }
  // Only a 32-bit program knows System32 as Sysnative.
  const file = process.arch === "ia32" ? library : library.replace("\\Sysnative\\", "\\System32\\");
  const hash = createHash("sha256").update(readFileSync(file)).digest("hex");
  return [
    { subject: "library file", status: "ok", saw: `"${file}" is ${archOf(file)}. Its SHA-256 is ${hash}.` },
    { subject: "Node.js", status: "note", saw: `The library runs on "${node}", which is ${archOf(node)}.` },
  ];
}

/** Never rejects: whatever goes wrong is a finding. */
export async function launch(options: Options, reporter: Reporter, signal: AbortSignal): Promise<void> {
  let plan: LaunchPlan;
  try {
    plan = planLaunch({
      backend: options.simulator ? "simulator" : "library",
      library: options.library,
      nodePath: options.node,
    });
    for (const finding of describePlan(plan)) reporter.found(finding);
  } catch (error) {
    const remedy =
      "Give the doctor a library with --library PATH, or a Node.js with --node PATH, or try it with --simulator.";
    return reporter.found({ ...problemFrom("library", error), remedy });
  }
  let pulsed: FoundCard | undefined;
  const onNotice = (notice: DoctorNotice): void => {
    if ("finding" in notice) reporter.found(notice.finding);
    else if ("ask" in notice) reporter.ask(notice.ask);
    else pulsed = notice.pulsesTo;
  };
  const failure = await runRequest(plan, { options }, onNotice, signal);
  if (!failure) return;
  reporter.found({ subject: "library", status: "problem", ...failure });
  if (!pulsed || options.simulator) return;

  // The card makes its own pulses, so a homing run would go on forever.
  let stop = NOT_STOPPED;
  await runRequest(plan, { options, cardToStop: pulsed }, (notice) => {
    if ("finding" in notice && notice.finding.subject === NOT_STOPPED.subject) stop = notice.finding;
  });
  reporter.found(stop);
}
