// A machine with its own commands, on simulated time.
import assert from "node:assert/strict";
import { inWords } from "../../lib/contract/phrase";
import { machine, X, Y, type Machine, type MachineOptions } from "../support/machine";

/** Notes a command's ending as soon as it comes, so that a test can also see that none has come. */
export function tracked<Result>(promise: Promise<Result>) {
  const command = Object.assign(promise, { ending: undefined as string | undefined });
  promise.then(
    ({ outcome, reason }) => (command.ending = reason ?? outcome),
    ({ code }) => (command.ending = code),
  );
  return command;
}

export function withCommands<Base extends Machine>(m: Base) {
  const give = (action: string, request = {}, sender = {}) =>
    tracked(m.start("machine", { action, ...request }, { owner: "machine", ...sender }));
  const bench = {
    ...m,
    give,
    /** Gives a command of the machine, and waits until it is done. */
    async press(action: string, request = {}, sender = {}) {
      const outcome = await m.settled(give(action, request, sender));
      assert.equal(outcome.outcome, "done", action);
      return outcome;
    },
    refused: (action: string, error: object, sender = {}) =>
      assert.rejects(m.settled(give(action, {}, sender)), error),
    /** Starts a cycle. `step` gives a command with its id. */
    async startCycle() {
      const { cycle } = await bench.press("start");
      const step = (operation, request, sender = {}, on: Machine = m) =>
        tracked(on.start(operation, request, { cycle, ...sender }));
      return { cycle, step };
    },
    state: () => m.card.machine.state,
    cause: () => inWords(m.card.machine.status.cause ?? ""),
    alarms: () => m.card.machine.status.alarms.map(({ code }) => code),
    /** The true positions, in pulses. */
    where: () => m.card.settings.axes.map(({ index }) => m.sim.truePosition(index)),
    async assertStill(milliseconds = 300) {
      const before = bench.where();
      await m.pass(milliseconds);
      assert.deepEqual(bench.where(), before, "an axis has moved");
    },
    /** A press of a jog button, for so long. */
    async jog(axis: string, velocity: number, milliseconds: number) {
      const jog = m.start("jog", { axis, velocity, lease: 60_000 }, { owner: "button" });
      await m.pass(milliseconds);
      await m.run("jog", { axis, velocity: 0 }, { owner: "button" });
      return m.settled(jog);
    },
  };
  return bench;
}

export const bench = async (options?: MachineOptions) => withCommands(await machine(options));

/** One machine: x and y on the first card, u and v on the second. */
export async function twoCards(options: MachineOptions = {}) {
  const first = await bench(options);
  const axes = [
    { ...X, name: "u" },
    { ...Y, name: "v" },
  ];
  const second = await bench({ axes, card: { name: "second", cardNo: 1 }, joins: first });
  return [first, second] as const;
}
