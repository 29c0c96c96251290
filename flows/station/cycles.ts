// The loader's cycle and the sprayer's. They run side by side, and hand each strip over with one flag.
import { spec as move } from "../../nodes/move/spec";
import { spec as point } from "../../nodes/point/spec";
import { catcher, change, debug } from "../kit/nodes";
import { wire, type Chain, type Placed, type Sheet } from "../kit/sheet";
import { ask, moveTo, onLoader, onSpray, set, stroke, wait } from "./steps";

const LEFT = 400;
const ROW = 80;
/** A node that leads back to an earlier row stands here, so that its wire crosses nothing. */
const MARGIN = 100;

/** Wires the end of each row to the start of the next. */
function inOrder(...rows: Chain[]): void {
  for (const [index, next] of rows.slice(1).entries()) wire((rows[index] as Chain).last, next.first);
}

/** Gives the first node. */
export function loaderCycle(sheet: Sheet, top: number): Placed {
  const ready = sheet.row(
    LEFT,
    top,
    moveTo("Clamp back", "ldy", 0),
    moveTo("Lift to pick", "ldz", "pickLow"),
    stroke("Open the clamp", "clamp", false, "clampOpen", "E101 The clamp did not open"),
    wait("Wait for a magazine", "magazine"),
  );
  const pick = sheet.row(
    LEFT,
    top + ROW,
    moveTo("Clamp in", "ldy", "pickY"),
    moveTo("Raise the magazine", "ldz", "pickHigh"),
    stroke("Shut the clamp", "clamp", true, "clampShut", "E102 The clamp did not shut"),
    wait("Gripped?", "gripped", { timeout: "500", alarm: "E103 No magazine in the clamp" }),
  );
  const carry = sheet.row(
    LEFT,
    top + 2 * ROW,
    moveTo("Lift clear", "ldz", 0),
    moveTo("To the pusher", "ldy", "pushY"),
    change("First slot", { slot: "0" }),
  );
  const slot = sheet.row(
    LEFT + 40,
    top + 3 * ROW,
    onLoader(point, "Lift to the slot", { action: "go", point: "slots", index: "msg.slot" }),
    change("Note the slot", { isLastSlot: "m114.last", slot: "slot + 1" }),
    wait("Wait for the sprayer", "not handedOver"),
    set("Belt on", "belt", true),
  );
  const push = sheet.row(
    LEFT + 40,
    top + 4 * ROW,
    stroke("Pusher out", "pusher", true, "pusherOut", "E104 The pusher did not extend"),
    stroke("Pusher back", "pusher", false, "pusherBack", "E105 The pusher did not return"),
    wait("Wait for the strip", "strip", { timeout: "1000" }),
  );
  const handOver = sheet.row(
    push.last.x + 120,
    top + 4 * ROW,
    set("Belt off", "belt", false),
    set("Hand over", "handedOver", true),
  );
  const empty = sheet.row(
    LEFT + 40,
    top + 5 * ROW,
    catcher("Empty slot", [push.last]),
    set("Belt off, no strip", "belt", false),
  );
  const isLast = sheet.place(LEFT + 40, top + 6 * ROW, ask("Last slot?", "isLastSlot", { t: "true" }));
  const drop = sheet.row(
    LEFT,
    top + 7 * ROW,
    moveTo("Lift to drop", "ldz", "dropZ"),
    moveTo("Clamp to drop", "ldy", "dropY"),
    stroke("Let go", "clamp", false, "clampOpen", "E101 The clamp did not open"),
    moveTo("Lower clear", "ldz", "dropLow"),
  );
  const count = sheet.row(
    MARGIN,
    top + 8 * ROW,
    change("Count the magazine", { magazines: "$sum([magazines, 1])" }),
    debug("Finished", "magazines"),
  );
  inOrder(ready, pick, carry, slot, push, handOver);
  for (const end of [handOver, empty]) wire(end.last, isLast);
  wire(isLast, slot.first, "no");
  wire(isLast, drop.first, "yes");
  wire(drop.last, count.first);
  wire(count.first, ready.first);
  return ready.first;
}

/** Gives the first node. */
export function sprayerCycle(sheet: Sheet, top: number): Placed {
  const recipe = sheet.place(
    MARGIN + 60,
    top - ROW,
    onSpray(point, "Read the recipe", { action: "read", property: "recipe" }),
  );
  const ready = sheet.row(
    LEFT,
    top,
    onSpray(point, "Nozzle to the start", { action: "go", point: "sprayStart", lift: "spz" }),
    wait("Wait for a strip", "handedOver"),
    moveTo("Nozzle down", "spz", "sprayZ"),
    set("Flux on", "flux", true, { settle: "leadTime", settleType: "recipe" }),
    change("First pass", { passes: "0" }),
  );
  const toAndFro = { position: "recipe.values.length * (passes % 2 = 0 ? 1 : -1)", positionType: "jsonata" };
  const pass = sheet.row(
    LEFT + 40,
    top + ROW,
    onSpray(move, "Pass", {
      axis: "spx",
      mode: "relative",
      ...toAndFro,
      speed: "spraySpeed",
      speedType: "recipe",
    }),
    change("Count the pass", { passes: "passes + 1" }),
    ask("Another pass?", "passes", { t: "lt", v: "recipe.values.passes", vt: "msg" }),
  );
  const step = sheet.place(
    pass.last.x + 120,
    top + ROW,
    moveTo("Step over", "spy", "step", { mode: "relative" }),
  );
  const end = sheet.row(
    LEFT,
    top + 3 * ROW,
    set("Flux off", "flux", false),
    moveTo("Nozzle up", "spz", 0),
    set("Stopper down", "stopperDown", true),
    set("Run the strip out", "belt", true, {
      until: "not strip",
      timeout: "2000",
      alarm: "E201 The strip did not leave",
    }),
  );
  const free = sheet.row(
    LEFT,
    top + 4 * ROW,
    set("Stop the belt", "belt", false),
    set("Stopper up", "stopperDown", false),
    set("Free again", "handedOver", false),
  );
  const count = sheet.row(
    MARGIN,
    top + 5 * ROW,
    change("Count the strip", { strips: "$sum([strips, 1])" }),
    debug("Strips", "strips"),
  );
  wire(recipe, ready.first);
  inOrder(ready, pass);
  wire(pass.last, step, "yes");
  wire(step, pass.first);
  wire(pass.last, end.first, "no");
  inOrder(end, free, count);
  wire(count.first, ready.first);
  return recipe;
}
