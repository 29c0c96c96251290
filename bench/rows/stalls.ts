// Has no target: it tells what may be done while a blend runs on the same driver process.
import { setTimeout as sleep } from "node:timers/promises";
import type { Finding } from "../figures";
import { card, ENABLE, node } from "../flows";
import type { Row } from "../rig";
import { CHECK, programFile } from "./gcode";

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
      async function longestStall(name: string, work: () => Promise<unknown>): Promise<Finding> {
        const values: number[] = [];
        while (values.length < 5) {
          await sleep(100);
          rig.standIn.clearLog();
          await work();
          await sleep(100);
          values.push(Math.max(2, ...rig.standIn.logged("unscanned")));
        }
        return { ours: { name: `Scan held up: ${name}`, values }, unit: "ms" };
      }
      const file = programFile(rig, 50_000);
      await red.run("call", { id: "enable" });
      return [
        await longestStall("nothing else", () => sleep(800)),
        await longestStall("check of 50,000 lines", () => red.run("check", { file })),
        await longestStall("arming 10,000 triggers", () => red.run("arm", { count: 10_000 })),
        await longestStall("arming 100,000 triggers", () => red.run("arm", { count: 100_000 })),
      ];
    },
  );
};
