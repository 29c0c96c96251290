// The panel's widgets.
import { spec as axis } from "../../nodes/axis/spec";
import { spec as home } from "../../nodes/home/spec";
import { spec as interrupt } from "../../nodes/interrupt/spec";
import { spec as jog } from "../../nodes/jog/spec";
import { spec as machine } from "../../nodes/machine/spec";
import { spec as move } from "../../nodes/move/spec";
import { spec as path } from "../../nodes/path/spec";
import { change } from "../kit/nodes";
import { wire } from "../kit/sheet";
import { OUTPUTS as ALARMS } from "./alarms/logic";
import { OUTPUTS as CONTROLS } from "./controls/logic";
import { OUTPUTS as JOG } from "./jog/logic";
import { OUTPUTS as PROGRAM } from "./program/logic";
import { OUTPUTS as DISPLAY } from "./shared/display";
import { OUTPUTS as STOP } from "./stop/logic";
import { WidgetFlow } from "./widget";

const logic = { file: "shared/display", outputs: DISPLAY };

export function readouts(): WidgetFlow {
  return new WidgetFlow({
    ...{ folder: "readouts", name: "Readouts", icon: "crosshairs", logic, interval: 100 },
    info: "The position, speed and state of each axis.",
    properties: [{ name: "DECIMALS", label: "Decimals", type: "num", value: "3" }],
  });
}

export function lamps(): WidgetFlow {
  const info = "The drive's signals and the switches of each axis.";
  return new WidgetFlow({ folder: "lamps", name: "Signal lamps", icon: "lightbulb-o", logic, info });
}

export function chart(): WidgetFlow {
  const info = "The recent positions or speeds of the axes.";
  return new WidgetFlow({ folder: "chart", name: "Chart", icon: "line-chart", logic, info });
}

export function controls(): WidgetFlow {
  const widget = new WidgetFlow({
    ...{ folder: "controls", name: "Controls", icon: "power-off" },
    info: "Enable, home and disable the axes, and reset their machine. The axes home in the order of their list.",
    logic: { file: "controls/logic", outputs: CONTROLS },
  });
  widget.command("axis", axis, "Enable, disable", { action: "msg.action" });
  widget.command("home", home, "Home", { whenBusy: "refuse" });
  widget.command("reset", machine, "Reset the machine", { action: "reset" });
  widget.watchMachine();
  return widget;
}

export function stopButton(): WidgetFlow {
  const widget = new WidgetFlow({
    ...{ folder: "stop", name: "Stop button", icon: "hand-paper-o", isEverywhere: true },
    info: "Stops the machine until a reset, from the top of every page or with the Escape key. It is no emergency stop.",
    logic: { file: "stop/logic", outputs: STOP },
  });
  widget.command("stop", machine, "Stop the machine", { action: "stop" });
  widget.watchMachine();
  return widget;
}

export function jogPad(): WidgetFlow {
  const widget = new WidgetFlow({
    ...{ folder: "jog", name: "Jog pad", icon: "arrows" },
    info: "Moves an axis while its button is held, or by one step for each press.",
    logic: { file: "jog/logic", outputs: JOG },
    properties: [
      { name: "SPEEDS", label: "Speeds", type: "str", value: "2, 10, 50" },
      { name: "STEPS", label: "Steps", type: "str", value: "0.1, 1, 10" },
      { name: "LEASE", label: "Lease, ms", type: "num", value: "500" },
    ],
  });
  const lease = { lease: "LEASE", leaseType: "env" };
  widget.command("jog", jog, "Jog while held", { axis: "msg.axis", velocity: "msg.velocity", ...lease });
  const step = { axis: "msg.axis", mode: "relative", position: "msg.distance", speed: "msg.speed" };
  widget.command("step", move, "One step", { ...step, whenBusy: "refuse" });
  widget.watchMachine();
  return widget;
}

export function alarms(): WidgetFlow {
  const widget = new WidgetFlow({
    ...{ folder: "alarms", name: "Alarm list", icon: "bell", marksReadings: true },
    info: "Lists the card's faults, and each `msg.error` or text in `msg.payload` that it is sent.",
    logic: { file: "alarms/logic", outputs: ALARMS },
  });
  widget.input(change("An alarm", { topic: '"alarm"' }));
  widget.watch(interrupt, "Faults", { events: ["fault", "offline", "overflow"] });
  return widget;
}

export function program(): WidgetFlow {
  const widget = new WidgetFlow({
    ...{ folder: "program", name: "G-code program", icon: "file-code-o", axes: "x,y,z", interval: 100 },
    info: "Opens, checks, draws and runs G-code. List the axes in the order of X, Y, Z and A. A message opens its `msg.payload` under the name `msg.filename`, and starts nothing. The second output gives the M-codes.",
    logic: { file: "program/logic", outputs: PROGRAM },
  });
  widget.input(change("A program", { topic: '"program"', isProgram: "true" }));
  const fields = { action: "msg.action", format: "gcode", program: "msg.payload", whenBusy: "refuse" };
  const start = widget.command("start", machine, "Start the cycle", { action: "start" });
  const node = widget.command("path", path, "Check, run, pause, resume", fields);
  path.outputs.forEach((_name, output) => wire(node, widget.logic, output));
  wire(start, node);
  wire(start, widget.logic, 1);
  widget.command("finish", machine, "Finish the cycle", { action: "finish" });
  widget.command("resume", machine, "Resume a held cycle", { action: "resume" });
  widget.watchMachine();
  return widget;
}
