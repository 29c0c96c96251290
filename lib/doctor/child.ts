// The process that loads the library. It runs on a Node.js of the library's width.
import { dirname, join } from "node:path";
import { MotionError } from "../contract/errors";
import { bitsOf } from "../driver/binary-file";
import { realClock } from "../driver/clock";
import { checkedLibrary, type Backend } from "../driver/library";
import { fileNamesOf, isFile } from "../driver/library-file";
import { lockLibrary } from "../server/library-lock";
import { examine, rescue } from "./examine";
import type { Audience } from "./findings";
import { BEAT_MS, type FromChild, type Order, type ToChild } from "./messages";
import { press, simulatedLibrary } from "./simulated";

/** Long enough for a Node-RED that has just been stopped to let go. */
const LOCK_WAIT_MS = 2000;

/** Resolves once the message has left, or cannot. */
function send(message: FromChild): Promise<void> {
  return new Promise((resolve) => {
    if (process.connected) process.send?.(message, undefined, undefined, () => resolve());
    else resolve();
  });
}

const interruption = new AbortController();
const audience: Audience = {
  found: (finding) => void send({ kind: "found", finding }),
  ask: (request) => void send({ kind: "ask", request }),
};

/** Only here is koffi loaded, so the simulator runs where it cannot be. */
async function load(path: string): Promise<Backend> {
  await lockLibrary(path, { waitMs: LOCK_WAIT_MS, owner: "doctor" });
  const backend = (await import("../driver/binding")).loadBinding(path);
  (await import("../driver/timing")).requestPunctuality();
  const names = fileNamesOf("MNet", process.platform, bitsOf(process.arch));
  const motionnet = names.map((name) => join(dirname(path), name)).find(isFile);
  try {
    if (motionnet) (await import("../driver/open-library")).openLibrary(motionnet);
  } catch (error) {
    audience.found({
      subject: "Motionnet",
      status: "note",
      saw: MotionError.from(error).message,
      remedy: "This limits only m114-motionnet.",
    });
  }
  return backend;
}

function simulate({ options }: Order): Backend {
  const { backend, card } = simulatedLibrary({
    cardNo: options.card ?? 0,
    model: options.model,
    clock: realClock,
  });
  audience.ask = (request) => press(card, realClock, request);
  return backend;
}

async function obey(order: Order): Promise<void> {
  const around = { clock: realClock, audience, signal: interruption.signal };
  // Tells a Node.js that cannot run this from a library that ends it.
  await send({ kind: "beat" });
  try {
    const library = checkedLibrary(order.library === undefined ? simulate(order) : await load(order.library));
    if (order.rescue) await rescue(library, order.rescue, around);
    else await examine(library, order.options, around, (card) => send({ kind: "pulsing", card }));
  } catch (error) {
    audience.found({ subject: "library", status: "problem", saw: MotionError.from(error).message });
  }
  await send({ kind: "done" });
  process.exit(0);
}

process.on("message", (message: ToChild) =>
  message.kind === "order" ? void obey(message) : interruption.abort(),
);
for (const event of ["disconnect", "SIGINT", "SIGTERM", "SIGHUP"])
  process.on(event, () => interruption.abort());
setInterval(() => void send({ kind: "beat" }), BEAT_MS).unref();
