import type { PathReport } from "../../../lib/contract/requests/path";
import type { CardStatus } from "../../../lib/contract/status";
import { sentenceOf, type Environment, type Handler, type Message, type Sent } from "../../kit/logic";
import { isLate, refuse, report, requestIn, STOPPED_SINCE, TOO_LATE, type Request } from "../shared/gate";
import { MachineWatch } from "../shared/machine";
import { receiver } from "./upload";

export const OUTPUTS = ["page", "start", "path", "finish", "resume", "problem", "code"] as const;
type Sending = Sent<typeof OUTPUTS>;

const UNDER_WAY = ["running", "pausing", "paused", "waiting"] as const;
export type Phase =
  | (typeof UNDER_WAY)[number]
  | ("empty" | "checking" | "faulty" | "ready" | "finished" | "stopped" | "failed");

/** Goes to the page with each reading. */
export interface Run {
  /** Tells one loaded program from the next, also over a deploy. */
  version: number;
  name: string;
  phase: Phase;
  isUnderWay: boolean;
  line: number;
  fraction: number;
  /** The fault, or the code that it waits at. */
  detail: string;
}

/** Goes to the page once. */
export interface Drawing extends Pick<PathReport, "outline" | "estimatedTime"> {
  version: number;
}

export function create(env: Environment): Handler<typeof OUTPUTS> {
  const receive = receiver();
  const watch = new MachineWatch();
  let run: Run = {
    version: 0,
    name: "",
    phase: "empty",
    isUnderWay: false,
    line: 0,
    fraction: 0,
    detail: "",
  };
  let program: unknown;
  let drawing: Drawing | undefined;

  function enter(phase: Phase, changes: Partial<Run> = {}): Sending {
    run = { ...run, phase, isUnderWay: UNDER_WAY.some((one) => one === phase), detail: "", ...changes };
    return { page: { payload: { run } } };
  }

  function path(action: string, payload?: unknown): Sending {
    return { path: { action, payload, version: run.version } };
  }

  function load(name: unknown, content: unknown): Sending {
    if (run.isUnderWay) return refuse("A program is running. Stop it before you open another.");
    program = content;
    drawing = undefined;
    const version = Math.max(Date.now(), run.version + 1);
    const shownName = typeof name === "string" ? name.slice(0, 200) : "Program";
    return {
      ...enter("checking", { version, name: shownName, line: 0, fraction: 0 }),
      ...path("check", program),
    };
  }

  function upload(piece: Request): Sending {
    const receipt = receive(piece);
    if ("file" in receipt) return load(piece.name, receipt.file);
    if ("refusal" in receipt) return refuse(receipt.refusal);
    return { page: { payload: { wanted: { id: piece.id, offset: receipt.next } } } };
  }

  function obey(request: Request): Sending {
    const { action } = request;
    if (action === "drawing") return { page: { payload: { drawing } } };
    if (action === "upload") return upload(request);
    if (action === "pause") return run.phase === "running" ? { ...enter("pausing"), ...path("pause") } : {};
    if (isLate(request, env)) return refuse(TOO_LATE);
    if (watch.stoppedSince(request)) return refuse(STOPPED_SINCE);
    if (request.version !== run.version)
      return refuse("Another program was opened. Look at it, and press again.");
    if (action === "resume" && run.isUnderWay && watch.machine?.state === "held")
      return { resume: { action: "resume", version: run.version } };
    if (action === "resume" && (run.phase === "paused" || run.phase === "waiting")) {
      // A second tap of the same press must not pass the next code.
      return request.line === run.line ? { ...enter("running"), ...path("resume") } : {};
    }
    if (action !== "run" || run.isUnderWay || !drawing || run.phase === "faulty") return {};
    // The message goes on from the start of the cycle to the path node.
    return { ...enter("running", { line: 0, fraction: 0 }), start: path("run", program).path };
  }

  /** The end of something that the path node was asked. */
  function settle({ action, version, error, m114 }: Message): Sending {
    if (version !== run.version) return {};
    if (error) {
      const detail = sentenceOf(error);
      if (action !== "check" && action !== "run") return refuse(detail);
      return { ...refuse(detail), ...enter(action === "run" ? "failed" : "faulty", { detail }) };
    }
    const isDone = m114?.outcome === "done";
    if (action === "run") return isDone ? enter("finished", { fraction: 1 }) : enter("stopped");
    if (action === "pause") return run.phase === "pausing" ? enter("paused") : {};
    if (action !== "check") return {};
    if (!isDone) return enter("faulty", { detail: "A stop ended the check. Open the file again." });
    const { outline, estimatedTime, fault } = m114 as PathReport;
    drawing = { version: run.version, outline, estimatedTime };
    // A fault of no line, such as an axis that is not homed, may be gone by the start, which checks again.
    return fault?.line ? enter("faulty", { line: fault.line, detail: fault.message }) : enter("ready");
  }

  /** However a run has ended, its cycle must end too. */
  function finish({ action, m114Cycle, version }: Message): Sending {
    return action === "run" && m114Cycle ? { finish: { action: "finish", m114Cycle, version } } : {};
  }

  /** What fails in a cycle holds the machine and reaches no Catch node, so the alarm list is told from here. */
  function reportHalt(): Sending {
    const { state, cause = "" } = watch.machine ?? {};
    const isHalted = run.isUnderWay && (state === "held" || state === "aborted");
    return isHalted ? { problem: refuse(cause).problem } : {};
  }

  function follow({ topic, payload }: Message): Sending {
    const { line, fraction, m, waiting } = payload as Run & { m?: number; waiting?: boolean };
    if (topic === "progress") return enter(run.phase, { line, fraction, detail: run.detail });
    return { ...(waiting ? enter("waiting", { line, detail: `M${m}` }) : {}), code: { topic, payload } };
  }

  return (msg) => {
    if (watch.take(msg)) return reportHalt();
    const request = requestIn(msg);
    if (request) return obey(request);
    if (msg.isProgram) return load(msg.filename, msg.payload);
    if (msg.action) return { ...settle(msg), ...finish(msg) };
    if (msg.topic) return follow(msg);
    // Another node may have resumed it.
    const moves = !msg.error && Object.values(msg.payload as CardStatus).some(({ speed }) => speed > 0);
    if (moves && (run.phase === "paused" || run.phase === "waiting")) enter("running");
    return report(msg, env, { run, machine: watch.machine });
  };
}
