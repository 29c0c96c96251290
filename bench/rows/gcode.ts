import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type * as Gcode from "../../lib/gcode";
import type { Finding } from "../figures";
import { card, ENABLE, node } from "../flows";
import { cpuTime, driverOf, memory, peakMemory } from "../processes";
import { gcodeProgram } from "../programs";
import type { Rig, Row } from "../rig";

type Toolpath = new (hooks: Record<"addLine" | "addArcCurve", () => void>) => {
  loadFromStringSync(text: string): unknown;
};

const LINES = 100_000;

/** Ours is both passes that the path node makes: the search for the axes, and the reading. */
export const parse: Row = ({ root }) => {
  const { GcodeReader, scanAxes } = module.require(join(root, "dist/lib/gcode")) as typeof Gcode;
  const Theirs = module.require("gcode-toolpath") as Toolpath;
  const text = gcodeProgram(LINES);
  let moves = 0;
  const count = (): void => void moves++;
  function timed(read: () => unknown): number {
    const began = performance.now();
    moves = 0;
    read();
    if (moves !== LINES - 1) throw new Error(`A parser found ${moves} moves in ${LINES} lines.`);
    return performance.now() - began;
  }
  const rounds = Array.from({ length: 11 }, () => ({
    ours: timed(() => {
      Array.from(scanAxes(text, new Set()));
      for (const steps of new GcodeReader(text, { start: [0, 0, 0] })) moves += steps.length;
    }),
    theirs: timed(() => new Theirs({ addLine: count, addArcCurve: count }).loadFromStringSync(text)),
  }));
  return [
    {
      ours: { name: "Parse 100,000 lines", values: rounds.map(({ ours }) => ours) },
      baseline: { name: "gcode-toolpath", values: rounds.map(({ theirs }) => theirs) },
      unit: "ms",
      most: 1,
    },
  ];
};

export const CHECK = node("check", "path", {
  action: "check",
  format: "gcode",
  program: "payload",
  programType: "msg",
});

export function programFile({ folder }: Rig, lines: number): string {
  const file = join(folder, "program.nc");
  writeFileSync(file, gcodeProgram(lines));
  return file;
}

interface Cost {
  readonly time: number;
  /** Of Node-RED and the driver process together. */
  readonly CPU: number;
  readonly memory: number;
}

/** In fresh processes. The memory is what the peaks of Node-RED and the driver process rose above their start. */
function check(rig: Rig, lines: number): Promise<Cost> {
  const file = programFile(rig, lines);
  const nodes = [card(rig.library, 0, { blending: true }), ENABLE, CHECK];
  return rig.withNodeRed(nodes, async (red) => {
    await red.run("call", { id: "enable" });
    const driver = driverOf(red.pid);
    const before = memory(red.pid) + memory(driver);
    const cpuBefore = cpuTime(red.pid) + cpuTime(driver);
    const time = await red.run("check", { file });
    const CPU = cpuTime(red.pid) + cpuTime(driver) - cpuBefore;
    return { time, CPU, memory: peakMemory(red.pid) + peakMemory(driver) - before };
  });
}

export const plan: Row = async (rig) => {
  const [few, many]: [Cost[], Cost[]] = [[], []];
  while (many.length < 3) {
    if (!rig.isRelease) few.push(await check(rig, 50_000));
    many.push(await check(rig, 500_000));
  }
  const finding = (figure: keyof Cost, unit: string): Finding => ({
    ours: { name: `Check 500,000 lines: ${figure}`, values: many.map((cost) => cost[figure]) },
    baseline: { name: "50,000 lines", values: few.map((cost) => cost[figure]) },
    unit,
    most: 12,
  });
  return [{ ...finding("time", "ms"), mostOfRelease: 1 / 3 }, finding("CPU", "ms"), finding("memory", "MiB")];
};
