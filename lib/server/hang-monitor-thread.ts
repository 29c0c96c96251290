// The hang monitor's thread. It never calls the hung library: a new process stops the axes.
import { parentPort, workerData } from "node:worker_threads";
import { HANG_MS, OPENING_HANG_MS, type ToDriver } from "../contract/protocol";
import { forkDriver } from "../driver/fork";
import type { MonitorData, MonitorState } from "./hang-monitor";

const TICK_MS = 250;
/** Lets Node-RED act first, because Node-RED also reopens the cards. */
const GRACE_MS = 1500;

const { library, heartbeat } = workerData as MonitorData;
let state: MonitorState = { cards: [], opening: true };
let silentTicks = 0;

async function stopAxesInNewProcess(): Promise<void> {
  if (state.cards.length === 0) return;
  const child = forkDriver({ node: process.execPath, library });
  const messages: ToDriver[] = state.cards.map((settings) => ({ kind: "makeSafe", settings }));
  await new Promise<unknown>((resolve) => {
    child.on("error", resolve);
    for (const message of messages) child.send(message, () => undefined);
    child.send({ kind: "exit" } satisfies ToDriver, () => resolve(undefined));
  });
}

function endProcess(): void {
  process.kill(process.pid, "SIGKILL");
}

parentPort?.on("message", (changed: MonitorState) => {
  silentTicks = 0;
  state = changed;
});

// Ticks are counted rather than timed, so that a PC that slept does not look like a hang.
const ticker = setInterval(() => {
  silentTicks = Atomics.exchange(heartbeat, 0, 0) === 1 ? 0 : silentTicks + 1;
  if (silentTicks * TICK_MS < (state.opening ? OPENING_HANG_MS : HANG_MS) + GRACE_MS) return;
  clearInterval(ticker);
  stopAxesInNewProcess().then(endProcess, endProcess);
}, TICK_MS);
