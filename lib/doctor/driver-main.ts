// The script of the doctor's driver process. Its one argument is the library's path.
import { dirname, join } from "node:path";
import { MotionError } from "../contract/errors";
import type { ToDriver } from "../contract/protocol";
import { bitsOf } from "../driver/binary-file";
import { realClock } from "../driver/clock";
import { checkedLibrary, type Backend } from "../driver/library";
import { fileNamesOf, isFile } from "../driver/library-file";
import { requestPreciseTiming } from "../driver/timing";
import { onShutdown, send, sendAndWait } from "../server/channel";
import { lockLibrary } from "../server/library-lock";
import { Simulator } from "../simulator/simulator";
import { examine, stopAfterFailure } from "./examine";
import { problemFrom, type Finding, type Reporter, type UserRequest } from "./findings";
import type { Options } from "./options";
import { simulateUser } from "./simulated";
import type { FoundCard } from "./survey";
import { examineTiming } from "./timing";

export interface DoctorRequest {
  options: Options;
  /** If given, the process only stops this card's axes. */
  cardToStop?: FoundCard;
}

export type DoctorNotice = { finding: Finding } | { ask: UserRequest } | { pulsesTo: FoundCard };

/** Long enough for a Node-RED that was just stopped to release the library. */
const LOCK_WAIT_MS = 2000;

const libraryPath = process.argv[2];
const interruption = new AbortController();

/** koffi is loaded only here, so the simulator also runs where koffi cannot be loaded. A stop is `urgent`. */
async function load(path: string, reporter: Reporter, urgent: boolean): Promise<Backend> {
  await lockLibrary(path, { waitMs: LOCK_WAIT_MS, owner: "doctor" });
  const backend = (await import("../driver/binding")).loadBinding(path);
  const timing = requestPreciseTiming();
  if (urgent) return backend;
  reporter.found(await examineTiming(realClock, timing));
  const names = fileNamesOf("MNet", process.platform, bitsOf(process.arch));
  const motionnet = names.map((name) => join(dirname(path), name)).find(isFile);
  try {
    if (motionnet) (await import("../driver/open-library")).openLibrary(motionnet);
  } catch (error) {
    const saw = MotionError.from(error).message;
    reporter.found({ subject: "Motionnet", status: "note", saw, remedy: "This limits only m114-motionnet." });
  }
  return backend;
}

function simulate({ card: cardNo = 0, model }: Options, reporter: Reporter): Backend {
  const simulator = new Simulator();
  const card = simulator.addCard({ cardNo, model, clock: realClock });
  reporter.ask = (request) => simulateUser(card, realClock, request);
  return simulator.backend;
}

async function run(id: number, { options, cardToStop }: DoctorRequest): Promise<void> {
  const notify = (notice: DoctorNotice): Promise<void> => sendAndWait({ kind: "notice", id, notice });
  const reporter: Reporter = {
    found: (finding) => void notify({ finding }),
    ask: (ask) => void notify({ ask }),
  };
  const context = { clock: realClock, reporter, signal: interruption.signal };
  const beforePulses = (card: FoundCard): Promise<void> => {
    // From here on, the shorter hang limit applies.
    send({ kind: "opening", opening: false });
    return notify({ pulsesTo: card });
  };
  // Shows that Node.js runs, so that a crash from here on is blamed on the library.
  await sendAndWait({ kind: "pong" });
  try {
    const backend =
      libraryPath === undefined
        ? simulate(options, reporter)
        : await load(libraryPath, reporter, cardToStop !== undefined);
    const library = checkedLibrary(backend);
    if (cardToStop) await stopAfterFailure(library, cardToStop, context);
    else await examine(library, options, context, beforePulses);
  } catch (error) {
    reporter.found(problemFrom("library", error));
  }
  await sendAndWait({ kind: "result", id });
  process.exit(0);
}

process.on("message", (message: ToDriver) => {
  if (message.kind === "request") void run(message.id, message.request as DoctorRequest);
  if (message.kind === "ping") send({ kind: "pong" });
  if (message.kind === "exit") interruption.abort();
});
onShutdown(() => interruption.abort());
