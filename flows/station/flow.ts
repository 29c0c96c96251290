// A magazine loader and a spray head on two cards: a whole machine with no Function node.
import { spec as axis } from "../../nodes/axis/spec";
import { spec as home } from "../../nodes/home/spec";
import { spec as machine } from "../../nodes/machine/spec";
import { spec as point } from "../../nodes/point/spec";
import { spec as simulate } from "../../nodes/simulate/spec";
import { inject, tab } from "../kit/nodes";
import { Sheet, wire, type Draft } from "../kit/sheet";
import { LOADER, RECIPE, SPRAY } from "./cards";
import { loaderCycle, sprayerCycle } from "./cycles";
import { onLoader, onSpray, set } from "./steps";

const INFO =
  "Press Home and then Start, and watch the lamps in the motion sidebar. A lift takes a magazine, a cylinder pushes its strips onto a belt, and a nozzle sprays each in a zigzag. The cylinders, the tower lamp and the interlocks are rows in the form of the card “loader”, and the positions are in the recipe. Pause and Resume work at any moment. After an alarm, remove its cause and press Reset and Resume. After Stop, press Reset and Clear before the next Start. To teach where the spray starts, stop the machine, jog the nozzle there in the sidebar and press Teach.";

const CONTROLS_TOP = 100;

function controls(sheet: Sheet): void {
  let y = CONTROLS_TOP;
  const button = (left: number, label: string, head: Draft, ...rest: Draft[]): unknown =>
    sheet.row(left, y, inject(label), head, ...rest);
  const action = (left: number, label: string, name: string, word: string): unknown =>
    button(left, label, onLoader(machine, name, { action: word }));
  const input = (left: number, label: string, name: string, value: boolean): unknown =>
    button(
      left,
      label,
      onLoader(simulate, `Simulate ${name}: ${value}`, {
        action: "set-input",
        input: name,
        value: String(value),
      }),
    );

  button(
    40,
    "Home",
    onLoader(axis, "Enable", { axis: "ldy,ldz,spx,spy,spz", action: "enable" }),
    onLoader(home, "Home spz, ldy, ldz", { axis: "spz,ldy,ldz", whenBusy: "refuse" }),
    onSpray(home, "Home spx and spy", { axis: "spx,spy", order: "together", whenBusy: "refuse" }),
  );
  y += 60;
  action(40, "Pause", "Hold the cycle", "hold");
  action(440, "Resume", "Resume the cycle", "resume");
  action(840, "Return", "Return jogged axes", "return");
  y += 60;
  action(40, "Stop", "Stop the machine", "stop");
  action(440, "Reset", "Reset the machine", "reset");
  button(840, "Teach", onSpray(point, "Teach the spray start", { action: "teach", point: "sprayStart" }));
  y += 60;
  button(
    40,
    "Clear",
    set("Release the magazine", "clamp", false, { until: "clampOpen", timeout: "1500" }),
    set("Open the way", "stopperDown", true),
    set("Empty the belt", "belt", true, { until: "not strip", timeout: "2000" }),
    set("Belt is empty", "belt", false),
    set("Shut the way", "stopperDown", false),
  );
  y += 60;
  input(40, "New magazine", "magazine", true);
  input(520, "Open the door", "door", false);
  input(1000, "Shut the door", "door", true);
  y += 60;
  const first = { action: "write", value: JSON.stringify(RECIPE), valueType: "json", ifMissing: "true" };
  sheet.row(40, y, inject("At start-up", { once: true }), onLoader(point, "Ship the first recipe", first));
}

export function station(): object[] {
  const sheet = new Sheet("station");
  const start = sheet.row(
    40,
    480,
    inject("Start"),
    onLoader(machine, "Start the cycle", { action: "start" }),
  );
  wire(start.last, loaderCycle(sheet, 560));
  wire(start.last, sprayerCycle(sheet, 1380));
  controls(sheet);
  return [...tab(sheet, "Station", INFO), LOADER, SPRAY];
}
