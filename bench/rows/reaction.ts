import { setTimeout as sleep } from "node:timers/promises";
import { card, ENABLE, functionNode, node } from "../flows";
import { KOFFI, type Row } from "../rig";

const WATCH = node("watch", "interrupt", {
  ...{ events: ["input-on"], channel: 1 },
  ...{ reaction: "output", reactionChannel: 1, reactionValue: true },
});
const POLL = `
  const on = Buffer.alloc(2);
  setInterval(() => {
    card.input(0, 2, on);
    if (on[0]) card.output(0, 1, 1);
  }, 1);
  return msg;`;

export const reaction: Row = async (rig) => {
  const { library, standIn } = rig;
  async function reactions(seconds: number): Promise<number[]> {
    standIn.clearLog();
    await sleep(1000 * seconds);
    return standIn.logged("reacted");
  }
  const [unloaded, loaded] = await rig.withNodeRed([card(library), ENABLE, WATCH], async (red) => {
    await red.run("call", { id: "enable" });
    const before = await reactions(8);
    await red.run("block");
    return [before, await reactions(8)];
  });
  const ours = { name: "Reaction, Node-RED blocked", values: loaded };
  if (rig.isRelease) return [{ ours, unit: "ms" }];
  const polled = await rig.withNodeRed([functionNode("poll", library, POLL)], async (red) => {
    await red.run("shareKoffi", { path: KOFFI });
    await red.run("call", { id: "poll" });
    await red.run("block");
    return reactions(20);
  });
  return [
    { ours, baseline: { name: "Node-RED free", values: unloaded }, unit: "ms", most: 1.5 },
    { ours, baseline: { name: "Function node, blocked", values: polled }, unit: "ms", most: 1 / 50 },
  ];
};
