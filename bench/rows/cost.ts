import { setTimeout as sleep } from "node:timers/promises";
import type { Finding } from "../figures";
import { card, ENABLE, node } from "../flows";
import { cpuTime, driverOf, memory } from "../processes";
import type { NodeRed, Rig, Row } from "../rig";
import { FIRST_M118 } from "../stand-in";

const SETTLE_MS = 4000;
const WINDOW_MS = 500;
const WINDOWS = 20;

/** The driver process beside a bare 1 ms loop that runs at the same time. */
function cpu(rig: Rig, red: NodeRed, name: string, most: number): Promise<Finding> {
  return rig.withBare(["loop"], async ({ pid: loop = 0 }) => {
    const driver = driverOf(red.pid);
    const [ours, bare]: [number[], number[]] = [[], []];
    await sleep(SETTLE_MS);
    while (ours.length < WINDOWS) {
      const [began, oursBefore, bareBefore] = [performance.now(), cpuTime(driver), cpuTime(loop)];
      await sleep(WINDOW_MS);
      const percent = 100 / (performance.now() - began);
      ours.push((cpuTime(driver) - oursBefore) * percent);
      bare.push((cpuTime(loop) - bareBefore) * percent);
    }
    return { ours: { name, values: ours }, baseline: { name: "bare loop", values: bare }, unit: "%", most };
  });
}

export const rest: Row = (rig) =>
  rig.withNodeRed([card(rig.library), ENABLE], (red) =>
    rig.withBare([], async ({ pid: bare = 0 }) => {
      await red.run("call", { id: "enable" });
      return [
        await cpu(rig, red, "CPU at rest", 0.25),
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
function scanOf(rig: Rig, cards: number, name: string, most: number): Promise<Finding> {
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
    const finding = await cpu(rig, red, name, most);
    const moving = (cardNo: number): boolean =>
      rig.standIn.logged("idled", cardNo).length === 8 && rig.standIn.logged("stopped", cardNo).length === 0;
    if (!numbers.every(moving)) throw new Error("Not every axis was moving.");
    return finding;
  });
}

export const scan: Row = async (rig) => [
  await scanOf(rig, 1, "CPU, 8 axes moving", 2),
  await scanOf(rig, 4, "CPU, 4 such cards", 4),
];
