// Never calls the library, whose state is unknown once it hangs: a new process stops the axes.
import { parentPort, workerData } from "node:worker_threads";
import { HANG_MS, OPENING_HANG_MS, type ToDriver } from "../contract/protocol";
import { forkDriver } from "../driver/fork";
import type { Duties, Post } from "./guard";

const TICK_MS = 250;
/** Node-RED goes first if it can, since it also opens the cards again. */
const GRACE_MS = 1500;

const { library, beat } = workerData as Post;
let duties: Duties = { cards: [], opening: true };
let silentTicks = 0;

async function handOver(): Promise<void> {
  if (duties.cards.length === 0) return;
  const successor = forkDriver({ node: process.execPath, library });
  const messages: ToDriver[] = duties.cards.map((settings) => ({ kind: "secure", settings }));
  await new Promise((resolve) => {
    successor.on("error", resolve);
    for (const message of messages) successor.send(message);
    successor.send({ kind: "exit" } satisfies ToDriver, resolve);
  });
}

function endProcess(): void {
  process.kill(process.pid, "SIGKILL");
}

parentPort?.on("message", (changed: Duties) => {
  silentTicks = 0;
  duties = changed;
});

// Ticks are counted rather than timed, so a PC that slept is not taken for a hang.
const ticker = setInterval(() => {
  silentTicks = Atomics.exchange(beat, 0, 0) === 1 ? 0 : silentTicks + 1;
  if (silentTicks * TICK_MS < (duties.opening ? OPENING_HANG_MS : HANG_MS) + GRACE_MS) return;
  clearInterval(ticker);
  handOver().then(endProcess, endProcess);
}, TICK_MS);
