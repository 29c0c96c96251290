// Whether long work may be done while a blend runs on the same driver process.
import { setTimeout as sleep } from "node:timers/promises";
import type { Finding } from "../figures";
import { card, ENABLE, node } from "../flows";
import type { Row } from "../rig";
import type { Kind } from "../stand-in";
import { CHECK, programFile } from "./gcode";

const ROUNDS = 5;
/** Lets the messages before and after the work pass. */
const MARGIN_MS = 100;

/** The longest time between two scans, and the most CPU time that the scan's thread used between two. */
interface Gap {
  readonly time: number;
  readonly cpu: number;
}

const ARM = node("arm", "compare", {
  ...{ axis: "z", action: "trigger", positions: "payload", positionsType: "msg" },
  wires: [["probe"]],
});

export const stalls: Row = (rig) => {
  const enable = { ...ENABLE, wires: [["probe", "move"]] };
  const move = node("move", "move", { axis: "a", position: 90_000 });
  return rig.withNodeRed(
    [card(rig.library, 0, { blending: true }), enable, move, CHECK, ARM],
    async (red) => {
      async function longestGap(work: () => Promise<unknown>): Promise<Gap> {
        await sleep(MARGIN_MS);
        rig.standIn.clearLog();
        await work();
        await sleep(MARGIN_MS);
        const longest = (kind: Kind): number => Math.max(...rig.standIn.logged(kind));
        return { time: longest("unscanned"), cpu: longest("worked") };
      }
      /** Takes turns with an undisturbed scan of the same length. */
      async function holdUp(name: string, work: () => Promise<unknown>): Promise<Finding[]> {
        const [gaps, undisturbed]: [Gap[], Gap[]] = [[], []];
        while (gaps.length < ROUNDS) {
          const began = performance.now();
          gaps.push(await longestGap(work));
          const length = performance.now() - began - 2 * MARGIN_MS;
          undisturbed.push(await longestGap(() => sleep(length)));
        }
        const finding = (title: string, figure: keyof Gap): Finding => ({
          ours: { name: title, values: gaps.map((gap) => gap[figure]) },
          baseline: { name: "undisturbed", values: undisturbed.map((gap) => gap[figure]) },
          unit: "ms",
        });
        return [
          { ...finding(`Scan held up: ${name}`, "time"), most: 1.5 },
          finding("… by CPU time alone", "cpu"),
        ];
      }
      const file = programFile(rig, 500_000);
      await red.run("call", { id: "enable" });
      return [
        ...(await holdUp("check of 500,000 lines", () => red.run("check", { file }))),
        ...(await holdUp("arming 100,000 triggers", () => red.run("arm", { count: 100_000 }))),
      ];
    },
  );
};
