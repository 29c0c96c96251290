// The nodes that the rows deploy. Each is wired to the probe unless it says otherwise.
import { SPEED } from "./programs";
import { FIRST_M118 } from "./stand-in";

/** Node-RED takes a node without a place for a config node. */
export const PLACE = { z: "bench", x: 0, y: 0 };
export const PULSES_PER_MM = 1000;
const NAMES = ["x", "y", "z", "a", "b", "c", "u", "v"];

export function card(library: string, cardNo = 0, settings: object = {}): object {
  const axes = NAMES.slice(0, cardNo < FIRST_M118 ? 4 : 8).map((name, index) => ({
    ...{ index, name, unit: "mm", pulsesPerUnit: PULSES_PER_MM, requireHoming: false },
    ...{ speed: SPEED, maxSpeed: 2 * SPEED, accel: 200_000, min: -100_000, max: 100_000 },
  }));
  return { id: `card${cardNo}`, type: "m114-card", backend: "library", library, cardNo, axes, ...settings };
}

export function node(id: string, type: string, fields: object = {}): object {
  return { id, type: `m114-${type}`, ...PLACE, card: "card0", wires: [["probe"], ["probe"]], ...fields };
}

export const ENABLE = node("enable", "axis", { axis: "all", action: "enable" });

/** Goes `msg.distance` further. */
export function move(id: string, fields: object = {}): object {
  return node(id, "move", {
    axis: "x",
    mode: "relative",
    position: "distance",
    positionType: "msg",
    ...fields,
  });
}

/** What a user would write instead of the package. `body` has the open library as `card`. */
export function functionNode(id: string, library: string, body: string, next = "probe"): object {
  const func = `
    if (!flow.get("card")) {
      const library = global.get("koffi").load(${JSON.stringify(library)});
      library.func("short _m114_open(void *)")(Buffer.alloc(2));
      flow.set("card", {
        move: library.func("short _m114_start_tr_move(ushort, ushort, int, uint, uint, float, float)"),
        motion: library.func("short _m114_motion_done(ushort, ushort)"),
        input: library.func("short _m114_get_axis_input(ushort, ushort, void *)"),
        output: library.func("short _m114_set_axis_output(ushort, ushort, ushort)"),
      });
    }
    const card = flow.get("card");
    ${body}`;
  return { id, type: "function", ...PLACE, func, outputs: 1, wires: [[next]] };
}
