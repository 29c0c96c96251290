// A machine with named I/O and interlocks, and buttons that start and finish its cycle.
import { TAB } from "../../support/editor-page";

const MM = { unit: "mm", pulsesPerUnit: 625, speed: 200, homeSpeed: 100, min: -5, max: 300 };

export const STATION = {
  id: "station-card",
  type: "m114-card",
  name: "station",
  timeScale: 5,
  axes: [
    { index: 0, name: "x", ...MM, followingErrorLimit: 5 },
    { index: 1, name: "z", ...MM, safePosition: 0, feedback: "none" },
  ],
  inputs: [
    { name: "door", channel: 1, initial: true },
    { name: "pusherOut", slave: 1, bit: 0, follows: "pusher" },
    { name: "partReady" },
  ],
  outputs: [
    { name: "pusher", slave: 2, bit: 0 },
    { name: "clamp", slave: 2, bit: 1, offAt: "never" },
    { name: "red", slave: 2, bit: 2, shows: "alarm, stopped" },
  ],
  interlocks: [
    { guards: "x", needs: "z <= 1" },
    { guards: "pusher", needs: "door", text: "The door is open" },
  ],
};

const onTab = (node) => ({ z: TAB.id, x: 100, y: 100, card: STATION.id, wires: [], ...node });

/** An Inject node of this id feeds the node. */
export function withButton(id: string, node: object) {
  return [
    onTab({ id, type: "inject", props: [], wires: [[`${id}-node`]] }),
    onTab({ id: `${id}-node`, ...node }),
  ];
}
