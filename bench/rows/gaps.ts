import { once } from "node:events";
import { card, ENABLE, functionNode, move } from "../flows";
import { KOFFI, type Row } from "../rig";

const COUNT = 1000;
const POLLED_MOVE = `
  card.move(0, 0, Math.round(1000 * msg.distance), 0, 100000, 0.0005, 0.0005);
  const timer = setInterval(() => {
    if (card.motion(0, 0) !== 0) return;
    clearInterval(timer);
    node.send(msg);
  }, 1);`;

export const gaps: Row = async (rig) => {
  const { library, standIn } = rig;
  const [periods] = (await rig.withBare(["ticks"], (child) => once(child, "message"))) as [number[]];
  const tick = { name: "timer tick", values: periods };
  const nodes = [
    ...[card(library), ENABLE, move("first", { wires: [["move"], ["probe"]] }), move("move")],
    functionNode("firstPolled", library, POLLED_MOVE, "polled"),
    functionNode("polled", library, POLLED_MOVE),
  ];
  return rig.withNodeRed(nodes, async (red) => {
    async function gapsOfPairs(id: string): Promise<number[]> {
      standIn.clearLog();
      await red.run("wiredMoves", { id, count: COUNT / 2 });
      return standIn.logged("idled").filter((_, at) => at % 2 === 1);
    }
    await red.run("call", { id: "enable" });
    await red.run("shareKoffi", { path: KOFFI });
    const wired = { name: "Gap between wired moves", values: await gapsOfPairs("first") };
    const polled = { name: "Function nodes", values: await gapsOfPairs("firstPolled") };
    standIn.clearLog();
    await red.run("queuedMoves", { count: COUNT + 1 });
    const queued = { name: "Gap between queued moves", values: standIn.logged("idled").slice(1) };
    return [
      { ours: wired, baseline: tick, unit: "ms", most: 1.5 },
      { ours: wired, baseline: polled, unit: "ms" },
      { ours: queued, baseline: tick, unit: "ms", most: 1 },
    ];
  });
};
