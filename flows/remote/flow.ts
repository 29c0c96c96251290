// Commands and status over MQTT: a tab for the computer with the card, and one for any other.
import { spec as axis } from "../../nodes/axis/spec";
import { spec as home } from "../../nodes/home/spec";
import { spec as interpolate } from "../../nodes/interpolate/spec";
import { spec as machine } from "../../nodes/machine/spec";
import { spec as move } from "../../nodes/move/spec";
import { spec as status } from "../../nodes/status/spec";
import { functionNode } from "../kit/bundle";
import { catcher, change, debug, GANTRY, inject, link, motion, tab } from "../kit/nodes";
import { idOf, Sheet, wire, type Draft } from "../kit/sheet";
import { OUTPUTS as GATE } from "./gate";
import { OUTPUTS as SENDER } from "./sender";

const TOPIC = "m114/gantry";
const MACHINE_INFO =
  "This tab belongs on the computer with the card. It takes commands from an MQTT broker, answers each id with an outcome, and publishes the status. A retained, repeated or expired command moves nothing. After a stop, nothing moves until a reset.";
const SENDER_INFO =
  "This tab belongs on any other computer. Press Start to enable, home and move the gantry through the broker. After Stop, press Reset before you start again.";

/** MQTT 5 tells a subscriber of the retain flag on live messages too. A clean session keeps no commands. */
function broker(name: string, more = {}): Draft & { id: string } {
  const address = { broker: "localhost", port: "1883", usetls: false, autoConnect: true, clientid: "" };
  const session = { protocolVersion: "5", keepalive: "5", cleansession: true, autoUnsubscribe: true };
  return { id: idOf("remote", name), type: "mqtt-broker", name, ...address, ...session, ...more };
}

function presence(moment: string, isOnline: boolean): object {
  const message = { Topic: `${TOPIC}/online`, Qos: "1", Retain: "true", Payload: String(isOnline), Msg: {} };
  return Object.fromEntries(Object.entries(message).map(([name, value]) => [moment + name, value]));
}

const MACHINE = broker("Broker, for the machine", {
  ...presence("birth", true),
  ...presence("close", false),
  ...presence("will", false),
});
const OTHER = broker("Broker, for the other computer");

function subscribe({ id }: { id: string }, leaf: string, datatype: string): Draft {
  const name = `${TOPIC}/${leaf}`;
  return {
    type: "mqtt in",
    name,
    topic: name,
    broker: id,
    qos: "1",
    datatype,
    nl: false,
    rap: true,
    rh: 0,
    inputs: 0,
  };
}

function publish({ id }: { id: string }, leaf: string, qos = "1"): Draft {
  const name = `${TOPIC}/${leaf}`;
  return { type: "mqtt out", name, topic: name, broker: id, qos, retain: "false", outputs: 0 };
}

function machineTab(): object[] {
  const sheet = new Sheet("remote-machine");
  const gate = sheet.place(300, 240, functionNode("Admit and answer", "remote/gate", GATE));
  wire(sheet.place(40, 220, subscribe(MACHINE, "command", "utf8")), gate);

  const from = (...fields: string[]): object =>
    Object.fromEntries(fields.map((name) => [name, `msg.command.${name}`]));
  // A command that waited in a queue could start long after it expired.
  const atOnce = { whenBusy: "refuse" };
  const drafts = {
    stop: motion(machine, "Stop the machine", { action: "stop", ...from("mode") }),
    reset: motion(machine, "Reset the machine", { action: "reset" }),
    axis: motion(axis, "Enable, disable", { ...from("axis", "action") }),
    home: motion(home, "Home", { ...from("axis"), ...atOnce }),
    move: motion(move, "Move", { ...from("axis", "mode", "position", "speed"), ...atOnce }),
    line: motion(interpolate, "Line", { ...from("axis", "mode", "target", "speed"), ...atOnce }),
  };
  const [leave, arrive] = link("remote-machine", "Ended");
  const ended = sheet.place(820, 220, leave);
  wire(sheet.place(120, 280, arrive), gate);
  const nodes = Object.entries(drafts).map(([output, draft], place) => {
    const node = sheet.place(560, 100 + 60 * place, draft);
    wire(gate, node, output);
    node.wires.forEach((_wires, end) => wire(node, ended, end));
    return node;
  });
  wire(sheet.place(40, 340, catcher("Refusals and faults", nodes)), gate);
  wire(sheet.place(40, 160, motion(machine, "The machine's state", { action: "watch" })), gate);
  wire(gate, sheet.place(560, 460, publish(MACHINE, "outcome")), "outcome");
  sheet.row(
    40,
    540,
    motion(status, "Every 500 ms", { axis: "all", interval: "500" }),
    change("Add the time", { time: "$millis()", axes: "payload" }),
    motion(machine, "Read the state", { action: "read" }),
    change("Join them", {
      payload: '{ "time": time, "axes": axes, "machine": $merge([payload, m114]) }',
    }),
    publish(MACHINE, "status", "0"),
  );
  return tab(sheet, "Remote control: machine", MACHINE_INFO);
}

function senderTab(): object[] {
  const sheet = new Sheet("remote-sender");
  const steps = sheet.place(300, 180, functionNode("Next command", "remote/sender", SENDER));
  for (const [place, name] of ["Start", "Stop", "Reset"].entries()) {
    const props = [{ p: "button", v: name.toLowerCase(), vt: "str" }];
    wire(sheet.place(120, 100 + 40 * place, inject(name, { props })), steps);
  }
  wire(sheet.place(40, 240, subscribe(OTHER, "outcome", "json")), steps);
  wire(steps, sheet.place(540, 140, publish(OTHER, "command")), "command");
  wire(steps, sheet.place(540, 200, debug("Finished", "payload")), "finished");
  sheet.row(40, 320, subscribe(OTHER, "online", "json"), debug("Online", "payload"));
  return tab(sheet, "Remote control: sender", SENDER_INFO);
}

export function remoteControl(): object[] {
  return [...machineTab(), ...senderTab(), GANTRY, MACHINE, OTHER];
}
