import { spec as axis } from "../nodes/axis/spec";
import { spec as gpio } from "../nodes/gpio/spec";
import { spec as home } from "../nodes/home/spec";
import { spec as interpolate } from "../nodes/interpolate/spec";
import { spec as machine } from "../nodes/machine/spec";
import { spec as move } from "../nodes/move/spec";
import { change, debug, GANTRY, inject, link, motion, tab } from "./kit/nodes";
import { Sheet, wire, type Chain, type Draft } from "./kit/sheet";

const INFO =
  "Press Start to carry six parts from a feeder into a tray. Output 0 is the gripper. The steps from start to finish are one cycle, whose id they pass on in msg.m114Cycle. Hold and Resume work at any moment, and a fault holds too. If you jog an axis in a hold, press Return before Resume. Stop ends the cycle, even while the gripper waits, and nothing moves until you press Reset and Start. The gripper keeps its part until that Start, so take the part out first.";

function grip(name: string, value: boolean): [Draft, Draft] {
  // The editor marks a Delay node without these as faulty.
  const unused = { rate: "1", nbRateUnits: "1", rateUnits: "second", randomFirst: "1", randomLast: "5" };
  const wait = { type: "delay", name: `${name}: 100 ms`, pauseType: "delay", timeout: "100" };
  return [
    motion(gpio, name, { action: "write", channel: "0", value: String(value) }),
    { ...wait, timeoutUnits: "milliseconds", ...unused },
  ];
}

export function pickAndPlace(): object[] {
  const sheet = new Sheet("pick-and-place");
  const line = (name: string, target: string): Draft =>
    motion(interpolate, name, { axis: "x,y", target, speed: "200" });
  const z = (name: string, position: string): Draft =>
    motion(move, name, { axis: "z", position, speed: "200" });

  const prepare = sheet.row(
    40,
    120,
    inject("Start"),
    motion(axis, "Enable", { axis: "all", action: "enable" }),
    motion(home, "Home z, x, y", { axis: "z,x,y", whenBusy: "refuse" }),
    motion(machine, "Start the cycle", { action: "start" }),
  );
  const step = (y: number, head: Draft, ...rest: Draft[]): Chain => sheet.row(220, y, head, ...rest);
  const begin = step(
    220,
    motion(gpio, "Open the gripper", { action: "write", channel: "0", value: "false" }),
    z("To travel height", "40"),
    change("No part yet", { placed: "0" }),
  );
  const pick = step(
    300,
    line("Over the feeder", "[20, 20]"),
    z("Down to the part", "5"),
    ...grip("Grip", true),
    z("Lift", "40"),
  );
  const carry = step(
    380,
    change("Next pocket of 3 × 2", { pocket: "[120 + 40 * (placed % 3), 60 + 40 * $floor(placed / 3)]" }),
    line("Over the pocket", "msg.pocket"),
    z("Down into it", "8"),
  );
  const place = step(
    460,
    ...grip("Let go", false),
    z("Clear the tray", "40"),
    change("Count it", { placed: "placed + 1" }),
  );
  const rules = [{ t: "lt", v: "6", vt: "num" }, { t: "else" }];
  const more = sheet.place(220, 560, {
    type: "switch",
    name: "Room in the tray?",
    property: "placed",
    propertyType: "msg",
    rules,
    outputs: 2,
    outputLabels: ["yes", "no"],
  });
  const park = sheet.row(
    460,
    600,
    line("Park", "[0, 0]"),
    motion(machine, "Finish the cycle", { action: "finish" }),
    debug("Finished", "placed"),
  );
  const button = (
    left: number,
    y: number,
    label: string,
    name: string,
    fields: Record<string, string>,
  ): Chain => sheet.row(left, y, inject(label), motion(machine, name, fields));
  button(40, 680, "Stop", "Stop the machine", { action: "stop" });
  button(440, 680, "Reset", "Reset the machine", { action: "reset" });
  button(40, 740, "Hold", "Hold the cycle", { action: "hold" });
  button(440, 740, "Resume", "Resume the cycle", { action: "resume" });
  button(840, 740, "Return", "Return jogged axes", { action: "return" });
  button(40, 800, "Slow", "Override 25 %", { action: "override", value: "25" });
  button(440, 800, "Full speed", "Override 100 %", { action: "override", value: "100" });

  wire(prepare.last, begin.first);
  wire(begin.last, pick.first);
  wire(pick.last, carry.first);
  wire(carry.last, place.first);
  wire(place.last, more);
  const [leave, arrive] = link("pick-and-place", "Next part");
  wire(more, sheet.place(460, 540, leave), "yes");
  wire(sheet.place(40, 300, arrive), pick.first);
  wire(more, park.first, "no");
  return [...tab(sheet, "Pick and place", INFO), GANTRY];
}
