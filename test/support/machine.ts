// A card and its machine on simulated time, for the tests of lib/motion.
import assert from "node:assert/strict";
import { readCard } from "../../lib/contract/card-settings";
import { MotionError } from "../../lib/contract/errors";
import { DriverError } from "../../lib/driver/errors";
import { FUNCTIONS } from "../../lib/driver/functions";
import { checkedLibrary } from "../../lib/driver/library";
import { MotionCard } from "../../lib/motion/features";
import { MOTION_OPERATIONS } from "../../lib/motion/operations";
import { SimulatedInputs } from "../../lib/server/simulated-inputs";
import { machineFor } from "../../lib/server/simulated-machine";
import { ringsFor } from "../../lib/server/simulated-rings";
import { ManualClock } from "../../lib/simulator/manual-clock";
import { Simulator } from "../../lib/simulator/simulator";
import { BUILDS } from "./builds";

/** 100 pulses a millimetre; 50 mm/s is reached in 0.1 s and 2.5 mm. */
export const X = {
  index: 0,
  name: "x",
  unit: "mm",
  pulsesPerUnit: 100,
  speed: 50,
  maxSpeed: 200,
  accel: 500,
  requireHoming: false,
};
export const Y = { ...X, index: 1, name: "y" };
export const Z = { ...X, index: 2, name: "z" };

export interface MachineOptions {
  /** Axes and other settings, as a card node saves them. */
  axes?: object[];
  card?: object;
  /** Changes to the machine's layout by axis index, in pulses. */
  layout?: Record<number, object>;
  quirks?: object;
  /** By default every axis is enabled. */
  enabled?: boolean;
  /** The first card of the same machine, whose clock and tickets this card then shares. */
  joins?: { clock: ManualClock; card: MotionCard; takeTicket: () => number };
}

export type Machine = Awaited<ReturnType<typeof machine>>;

const LONGEST_STORY_MS = 600_000;

let build: object = BUILDS["2015"];

/** Declares the tests once for each build of the library. `machine` then simulates that build. */
export function describeOnBothBuilds(title: string, tests: () => void) {
  for (const [name, chosen] of Object.entries(BUILDS)) {
    describe(`${title}, on the ${name} build`, function () {
      before(() => void (build = chosen));
      after(() => void (build = BUILDS["2015"]));
      tests.call(this);
    });
  }
}

export async function machine({
  axes = [X, Y],
  card: saved,
  layout = {},
  quirks,
  enabled = true,
  joins,
}: MachineOptions = {}) {
  const settings = readCard({ name: "bench", axes, ...saved });
  const clock = joins?.clock ?? new ManualClock();
  const simulator = new Simulator();
  const layouts = machineFor(settings);
  for (const [index, changes] of Object.entries(layout)) layouts[index] = { ...layouts[index], ...changes };
  const sim = simulator.addCard({
    cardNo: settings.cardNo,
    model: settings.model,
    clock,
    axes: layouts,
    rings: ringsFor(settings),
    quirks: { ...build, ...quirks },
  });

  const calls: unknown[][] = [];
  const failing = new Map<string, () => never>();
  const backend = (name) => {
    const call = simulator.backend(name);
    return call && ((...inputs) => (failing.get(name) ?? failing.get("*") ?? call)(...inputs));
  };
  const library = checkedLibrary(backend, (name) => (inputs) => {
    if (FUNCTIONS[name].changes) calls.push([name, ...inputs]);
  });
  library.open();
  const card = new MotionCard(library, settings, clock, joins?.card.machine);
  card.machine.setMember(settings.cardNo, settings);

  /** Lets time pass in steps of a millisecond, with promises settling between them. */
  async function until(condition: () => unknown, eachMillisecond?: () => void) {
    const deadline = clock.now() + LONGEST_STORY_MS;
    await new Promise(setImmediate);
    while (!condition()) {
      if (clock.now() >= deadline) throw new Error(`This never came true: ${condition}`);
      clock.advance(1);
      eachMillisecond?.();
      await new Promise(process.nextTick);
    }
    assert.deepEqual([...sim.misuses], [], "The chip's manual forbids this.");
  }

  async function settled<Result>(promise: Promise<Result>, eachMillisecond?: () => void) {
    let over = false;
    promise.finally(() => (over = true)).catch(() => undefined);
    await until(() => over, eachMillisecond);
    return promise;
  }

  let lastTicket = 0;
  /** For a message that reaches its node now, and the card later. */
  const takeTicket = joins?.takeTicket ?? (() => ++lastTicket);
  const cancels = new Map<string, (() => void)[]>();
  /** Begins an operation as a node would, and lets no time pass. `sender` may set owner, ticket, cycle, notify, backlog. */
  function start(operation: keyof typeof MOTION_OPERATIONS, request: object, sender: object = {}) {
    const caller = Object.defineProperties(
      {
        owner: "node",
        ticket: takeTicket(),
        backlog: 0,
        notify: () => undefined,
        onCancel: (cancel) => cancels.set(caller.owner, [...(cancels.get(caller.owner) ?? []), cancel]),
      },
      Object.getOwnPropertyDescriptors(sender),
    );
    card.scheduler.noteTicket(caller.ticket);
    // As the driver process does, put the driver's errors into words.
    const result = (async () => MOTION_OPERATIONS[operation](card, request, caller))().catch((error) => {
      throw error instanceof DriverError ? MotionError.from(error) : error;
    });
    // A test may look at a failure later.
    result.catch(() => undefined);
    return result;
  }

  const run = (operation: keyof typeof MOTION_OPERATIONS, request: object, sender?: object) =>
    settled(start(operation, request, sender));

  await settled(card.open());
  const inputs = new SimulatedInputs(card, sim);
  card.attach(inputs);
  inputs.start();
  const opening = calls.splice(0);
  if (enabled && axes.length > 0) await run("axis", { axis: ["all"], action: "enable" });
  calls.length = 0;

  return {
    card,
    sim,
    clock,
    library,
    /** Holds a named input at a value. Null lets it follow its condition again. */
    pin: (name: string, value: boolean | null) => inputs.pin(name, value),
    /** The calls that changed something, as `[name, ...inputs]`: while the card opened, and since the set-up. */
    opening,
    calls,
    callsOf: (name: RegExp) => calls.filter(([called]) => name.test(called as string)),
    /** Makes a function, or `*`, throw. Without an error, it works again. */
    failWith(name: string, error?: Error) {
      if (!error) failing.delete(name);
      else
        failing.set(name, () => {
          throw error;
        });
    },
    start,
    run,
    until,
    settled,
    pass(milliseconds: number) {
      const end = clock.now() + milliseconds;
      return until(() => clock.now() >= end);
    },
    takeTicket,
    /** As when a deploy replaces the node. */
    deploy(owner = "node") {
      card.cancel(owner);
      for (const cancel of cancels.get(owner)?.splice(0) ?? []) cancel();
    },
    status: (axis = "x") => MOTION_OPERATIONS.status(card, { axis: [axis] })[axis],
  };
}
