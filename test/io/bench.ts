// A machine with named I/O, on simulated time.
import { readCard } from "../../lib/contract/card-settings";
import { condition } from "../../lib/contract/condition";
import { reconfigure } from "../../lib/motion/control/reconfigure";
import { tracked, bench as plainBench } from "../machine/bench";
import { X, Y, Z, type MachineOptions } from "../support/machine";

export const INPUTS = [
  { name: "door", slave: 1, bit: 0, initial: true },
  { name: "gap", slave: 1, bit: 9 },
  { name: "pusherOut", slave: 1, bit: 2, follows: "pusher", after: 200 },
  { name: "pusherBack", slave: 1, bit: 3, follows: "not pusher", after: 200 },
  { name: "button", channel: 1 },
  { name: "handed" },
  { name: "remote", keep: true },
];
export const OUTPUTS = [
  { name: "clamp", slave: 2, bit: 0, offAt: "never" },
  { name: "pusher", slave: 2, bit: 1 },
  { name: "stopper", slave: 2, bit: 10, offAt: "stop" },
  { name: "valve", channel: 2 },
  { name: "grip", channel: 3, offAt: "never" },
  { name: "red", slave: 2, bit: 5, shows: "alarm, aborted", blink: true },
  { name: "green", slave: 2, bit: 6, shows: "execute" },
];

export const terms = (text: string) => condition().read("until", text);

/** x, y and z have 100 pulses a millimetre, run at 50 mm/s, and brake in 2.5 mm. */
export async function ioBench(card: object = {}, options: MachineOptions = {}) {
  const m = await plainBench({
    axes: [X, Y, Z],
    ...options,
    card: { inputs: INPUTS, outputs: OUTPUTS, ...card },
  });
  const io = ({ until, ...request }, sender = {}) =>
    tracked(m.start("io", { ...request, until: until && terms(until) }, sender));
  return {
    ...m,
    io,
    set: (output: string, value: boolean, sender = {}) => m.settled(io({ output, value }, sender)),
    /** Deploys new settings, which begin from those of a plain bench. */
    reconfigure(changes: object) {
      const settings = readCard({
        name: "bench",
        axes: [X, Y, Z],
        inputs: INPUTS,
        outputs: OUTPUTS,
        ...changes,
      });
      m.card.machine.setMember(settings.cardNo, settings);
      return m.settled(reconfigure(m.card, settings, m.card.machine));
    },
    read: () => m.run("readIo", {}),
    /** The outputs that are on at the terminals, without the lamps. */
    on: () =>
      m.card.settings.outputs
        .filter((output) => !output.shows && levelOf(m.sim, output))
        .map(({ name }) => name),
    lamp: (name: string) =>
      levelOf(
        m.sim,
        m.card.settings.outputs.find((output) => output.name === name),
      ),
    /** The true position, in millimetres. */
    at: (axis: string) => m.sim.truePosition(m.card.axis(axis).settings.index) / 100,
    move: (axis: string, position: number, more = {}) => m.run("move", { axis, position, ...more }),
  };
}

function levelOf(sim, { channel, slave, bit }): boolean {
  return channel === undefined
    ? ((sim.slavePorts(slave)[bit >> 3] >> (bit % 8)) & 1) === 1
    : sim.gpioOutput(channel);
}
