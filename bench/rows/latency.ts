import { card, ENABLE, move, node } from "../flows";
import type { Row } from "../rig";

const micro = (values: readonly number[]): number[] => values.map((ms) => 1000 * ms);
const STATUS = node("status", "status", { axis: "x" });

export const status: Row = (rig) =>
  rig.withNodeRed([card(rig.library), ENABLE, STATUS], async (red) => {
    await red.run("call", { id: "enable" });
    const { reads, echoes } = await red.run("status", { bare: rig.bare });
    const baseline = { name: "bare echo", values: micro(echoes) };
    return [{ ours: { name: "Status read", values: micro(reads) }, baseline, unit: "µs", most: 4 }];
  });

export const stop: Row = (rig) =>
  rig.withNodeRed([card(rig.library), ENABLE, STATUS, move("move"), node("stop", "stop")], async (red) => {
    await red.run("call", { id: "enable" });
    const stops = await red.run("stop", { bare: rig.bare, count: 200, queued: 1000 });
    const arrivals = rig.standIn.logged("stopped");
    if (arrivals.length !== stops.length) throw new Error(`The library saw ${arrivals.length} stops.`);
    const delays = stops.map(({ sentAt }, at) => (arrivals[at] ?? NaN) - sentAt);
    return [
      {
        ours: { name: "Stop, 1,000 commands queued", values: micro(delays) },
        baseline: { name: "bare echo after a pause", values: micro(stops.map(({ echoed }) => echoed)) },
        unit: "µs",
        most: 4,
      },
    ];
  });
