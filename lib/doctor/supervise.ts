// Runs the examination in a process of its own, so that a library that crashes or hangs still gets a report.
import { fork, type ChildProcess } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tryReadHeader } from "../client/host";
import { planLaunch, type LaunchPlan } from "../client/launch-plan";
import { describeArch } from "../driver/binary-file";
import { messageOf } from "../driver/errors";
import { NOT_STOPPED } from "./examine";
import type { Audience, Finding } from "./findings";
import { BEAT_MS, type FromChild, type Order, type ToChild } from "./messages";
import type { Options } from "./options";
import type { FoundCard } from "./survey";

/** Silence for this long is a hang: while pulses may flow, and otherwise. */
const HANG_MS = { pulsing: 3000, reading: 20_000 };
const REINSTALL = "Install TPM's whole driver package again, restart the PC, and run the doctor once more.";

interface Ending {
  failure?: Pick<Finding, "saw" | "remedy">;
  pulsed?: FoundCard;
}

function runChild(node: string, order: Order, audience: Audience, signal?: AbortSignal): Promise<Ending> {
  const cannotStart = (error: unknown): Ending => ({
    failure: {
      saw: `The Node.js "${node}" could not be started (${messageOf(error)}).`,
      remedy: "Name another with --node.",
    },
  });
  let child: ChildProcess;
  try {
    // Detached, it outlives this process on Windows too, and so can stop the axes.
    const settings = { execPath: node, execArgv: [], detached: true, windowsHide: true };
    child = fork(join(__dirname, "child.js"), [], {
      ...settings,
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
  } catch (error) {
    return Promise.resolve(cannotStart(error));
  }
  const send = (message: ToChild): unknown => child.connected && child.send(message, () => undefined);
  let [silentBeats, done, heard] = [0, false, false];
  let hang: string | undefined;
  let pulsed: FoundCard | undefined;
  const watch = setInterval(() => {
    const limit = pulsed ? HANG_MS.pulsing : HANG_MS.reading;
    // With no pulses there is nothing to stop, so Ctrl-C need not wait for a library that hangs.
    if (++silentBeats * BEAT_MS < limit && (pulsed || !signal?.aborted || silentBeats < 10)) return;
    hang = `did not answer for ${silentBeats * BEAT_MS} ms`;
    child.kill("SIGKILL");
  }, BEAT_MS);
  child.on("message", (message: FromChild) => {
    [silentBeats, heard] = [0, true];
    if (message.kind === "found") audience.found(message.finding);
    if (message.kind === "ask") audience.ask(message.request);
    if (message.kind === "pulsing") pulsed = message.card;
    done ||= message.kind === "done";
  });
  signal?.addEventListener("abort", () => send({ kind: "interrupt" }));
  send(order);
  return new Promise<Ending>((resolve) => {
    child.on("error", (error) => child.pid === undefined && resolve(cannotStart(error)));
    child.on("close", (code, killedBy) => {
      const cause = hang ?? `ended with ${killedBy ?? `exit code ${code}`}`;
      if (done) resolve({});
      else if (!heard) resolve(cannotStart(`it ${cause}`));
      else
        resolve({
          pulsed,
          failure: { saw: `The process that loaded the library ${cause}.`, remedy: REINSTALL },
        });
    });
  }).finally(() => clearInterval(watch));
}

function widthOf(path: string): string {
  const arch = tryReadHeader(path)?.arch;
  return arch === undefined ? "of unknown width" : describeArch(arch);
}

function describePlan({ node, library }: LaunchPlan): Finding[] {
  if (library === undefined) {
    return [
      {
        subject: "library",
        status: "note",
        saw: "The simulator stands in for it, so none of this says anything about a real card.",
      },
    ];
  }
  // Only a 32-bit program knows System32 by that other name.
  const file = process.arch === "ia32" ? library : library.replace("\\Sysnative\\", "\\System32\\");
  const hash = createHash("sha256").update(readFileSync(file)).digest("hex");
  return [
    { subject: "library file", status: "ok", saw: `"${file}" is ${widthOf(file)}. Its SHA-256 is ${hash}.` },
    { subject: "Node.js", status: "note", saw: `The library runs on "${node}", which is ${widthOf(node)}.` },
  ];
}

/** Never rejects: whatever goes wrong is a finding. */
export async function supervise(options: Options, audience: Audience, signal: AbortSignal): Promise<void> {
  let plan: LaunchPlan;
  try {
    plan = planLaunch({
      backend: options.simulator ? "simulator" : "library",
      library: options.library,
      nodePath: options.node,
    });
    for (const finding of describePlan(plan)) audience.found(finding);
  } catch (error) {
    const remedy =
      "Give the doctor a library with --library PATH, or a Node.js with --node PATH, or try it with --simulator.";
    return audience.found({ subject: "library", status: "problem", saw: messageOf(error), remedy });
  }
  const order: Order = { kind: "order", options, library: plan.library };
  const { failure, pulsed } = await runChild(plan.node, order, audience, signal);
  if (failure) audience.found({ subject: "library", status: "problem", ...failure });
  if (!pulsed || options.simulator) return;

  // The card makes its own pulses, and homing would run for ever.
  let answered = false;
  const found = (finding: Finding): void => {
    if (finding.subject !== NOT_STOPPED.subject) return;
    answered = true;
    audience.found(finding);
  };
  await runChild(plan.node, { ...order, rescue: pulsed }, { ...audience, found });
  if (!answered) audience.found(NOT_STOPPED);
}
