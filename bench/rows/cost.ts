import { setTimeout as sleep } from "node:timers/promises";
import { PING_MS } from "../../lib/contract/protocol";
import { SCAN_AT_REST_MS, SCAN_MS } from "../../lib/motion/core/card";
import type { Finding } from "../figures";
import { card, ENABLE, node } from "../flows";
import { cpuTime, driverOf, memory } from "../processes";
import { KOFFI, type NodeRed, type Rig, type Row } from "../rig";
import { FIRST_M118 } from "../stand-in";

/** V8 compiles, and hands back what the start took, in a process's first 20 s. */
const SETTLE_MS = 20_000;
const WINDOW_MS = 500;
const WINDOWS = 20;

/** For each process, its share of a core in each window. */
async function shares(pids: readonly number[]): Promise<number[][]> {
  const windows: number[][] = [];
  while (windows.length < WINDOWS) {
    const [began, before] = [performance.now(), pids.map(cpuTime)];
    await sleep(WINDOW_MS);
    const percent = 100 / (performance.now() - began);
    windows.push(pids.map((pid, at) => (cpuTime(pid) - (before[at] ?? NaN)) * percent));
  }
  return pids.map((_, at) => windows.map((window) => window[at] ?? NaN));
}

interface Scan {
  readonly name: string;
  readonly axes: number;
  readonly periodMs: number;
}

/** The driver process beside its floor: a child process that makes its calls and echoes its pings, and nothing else. */
function cpu(rig: Rig, red: NodeRed, { name, axes, periodMs }: Scan): Promise<Finding[]> {
  return rig.withBare(["poll", KOFFI, rig.library, axes, periodMs], async (poller) => {
    const pings = setInterval(() => poller.send({ kind: "ping" }), PING_MS);
    await sleep(SETTLE_MS);
    const pids = [driverOf(red.pid), poller.pid ?? 0];
    const [ours = [], floor = []] = await shares(pids).finally(() => clearInterval(pings));
    return [{ ours: { name, values: ours }, baseline: { name: "its floor", values: floor }, unit: "%" }];
  });
}

export const rest: Row = (rig) =>
  rig.withNodeRed([card(rig.library), ENABLE], (red) =>
    rig.withBare([], async ({ pid: bare = 0 }) => {
      await red.run("call", { id: "enable" });
      return [
        ...(await cpu(rig, red, { name: "CPU at rest", axes: 4, periodMs: SCAN_AT_REST_MS })),
        {
          ours: { name: "Memory at rest", values: [memory(driverOf(red.pid))] },
          baseline: { name: "bare child", values: [memory(bare)] },
          unit: "MiB",
          most: 1.5,
        },
      ];
    }),
  );

/** Each axis makes one long move of its own. */
function scanOf(rig: Rig, cards: number, name: string): Promise<Finding[]> {
  const numbers = Array.from({ length: cards }, (_, at) => FIRST_M118 + at);
  const nodes = numbers.flatMap((cardNo) => {
    const moves = Array.from({ length: 8 }, (_, axis) => `move${cardNo}-${axis}`);
    const own = { card: `card${cardNo}` };
    return [
      card(rig.library, cardNo),
      node(`enable${cardNo}`, "axis", { ...own, axis: "all", wires: [["probe", ...moves]] }),
      ...moves.map((id, axis) => node(id, "move", { ...own, axis, position: 90_000 })),
    ];
  });
  return rig.withNodeRed(nodes, async (red) => {
    for (const cardNo of numbers) await red.run("call", { id: `enable${cardNo}` });
    const findings = await cpu(rig, red, { name, axes: 8 * cards, periodMs: SCAN_MS });
    const moving = (cardNo: number): boolean =>
      rig.standIn.logged("idled", cardNo).length === 8 && rig.standIn.logged("stopped", cardNo).length === 0;
    if (!numbers.every(moving)) throw new Error("Not every axis was moving.");
    return findings;
  });
}

export const scan: Row = async (rig) => [
  ...(await scanOf(rig, 1, "CPU, 8 axes moving")),
  ...(await scanOf(rig, 4, "CPU, 4 such cards")),
];
