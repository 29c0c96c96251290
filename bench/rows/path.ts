import type { ChildProcess } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { median } from "../figures";
import { card, ENABLE, node } from "../flows";
import { KOFFI, type NodeRed, type Rig, type Row } from "../rig";

const SEGMENTS = 10_000;
/** For each step of the search for the shortest segment, and for the release. */
const FEWER_SEGMENTS = 4000;
const SEGMENT_MS = 5;
const BARE_CARD = 1;
/** The first readings of the scan's period include the card's opening, and a path is planned for that period. */
const PERIOD_SETTLES_MS = 500;

function underLoad<Result>(
  rig: Rig,
  segmentTime: number,
  use: (red: NodeRed) => Promise<Result>,
): Promise<Result> {
  const nodes = [
    card(rig.library, 0, { blending: true, segmentTime }),
    ENABLE,
    node("reset", "axis", { axis: "all", action: "reset" }),
    node("path", "path", { axis: "x,y", program: "payload", programType: "msg" }),
  ];
  return rig.withNodeRed(nodes, async (red) => {
    await red.run("call", { id: "enable" });
    await sleep(PERIOD_SETTLES_MS);
    await red.run("block");
    return use(red);
  });
}

/** A planner that joined the segments or slowed them down would have had an easier task. */
function wasFedAsGiven({ standIn }: Rig, count: number, segmentMs: number): boolean {
  const fed = standIn.logged("fed");
  return fed.length >= count && Math.abs(median(fed) / segmentMs - 1) < 0.02;
}

/** Starts the bare loop once our path is planned and runs, so that both meet the same stalls of the machine. */
async function feedAlongside({ standIn }: Rig, bare: ChildProcess): Promise<void> {
  while (bare.connected && standIn.logged("fed").length === 0) await sleep(100);
  await new Promise((resolve) =>
    bare.on("message", (text) => text === "fed" && resolve(text)).send("go", () => undefined),
  );
}

export const path: Row = (rig) => {
  const total = rig.isRelease ? FEWER_SEGMENTS : SEGMENTS;
  return underLoad(rig, SEGMENT_MS, (red) =>
    rig.withBare(["feed", KOFFI, rig.library, BARE_CARD, total, SEGMENT_MS], async (bare) => {
      const { standIn } = rig;
      const bareIsDone = feedAlongside(rig, bare);
      // A path ends where it starves, so the rest is sent again.
      for (let count = total; count > 0; count = total - standIn.logged("fed").length) {
        await red.run("path", { count, segmentMs: SEGMENT_MS });
      }
      await bareIsDone;
      if (!wasFedAsGiven(rig, total, SEGMENT_MS))
        throw new Error("The planner joined or slowed the segments.");
      const starved = (cardNo: number): number[] => [standIn.logged("starved", cardNo).length];
      const lateness = (cardNo: number): number[] =>
        standIn.logged("reserve", cardNo).map((reserve) => 2 * SEGMENT_MS - reserve);
      const name = "bare feeding loop";
      return [
        {
          ours: {
            name: `Starved in ${total.toLocaleString("en-US")} segments of ${SEGMENT_MS} ms`,
            values: starved(0),
          },
          baseline: { name, values: starved(BARE_CARD) },
          unit: "times",
          most: 1,
        },
        {
          ours: { name: "Room in the queue to its refill", values: lateness(0) },
          baseline: { name, values: lateness(BARE_CARD) },
          unit: "ms",
        },
      ];
    }),
  );
};

export const shortest: Row = async (rig) => {
  for (const segmentMs of [1, 2, 3, 4, 5, 7, 10]) {
    const ranThrough = await underLoad(rig, segmentMs, (red) =>
      red.run("path", { count: FEWER_SEGMENTS, segmentMs }),
    );
    if (!ranThrough || !wasFedAsGiven(rig, FEWER_SEGMENTS, segmentMs)) continue;
    return [{ ours: { name: "Shortest segment that holds", values: [segmentMs] }, unit: "ms" }];
  }
  return [{ ours: { name: "Shortest segment that holds", values: [Infinity] }, unit: "ms" }];
};
