// A subscriber to the events of a machine on simulated time.
import type { CardEvent } from "../../lib/contract/events";
import { machine, type Machine, type MachineOptions } from "./machine";

/** While `blocked`, events count as not taken, as they do when Node-RED is busy. */
export function subscribe(m: Machine, request: object, owner = "events") {
  const seen: CardEvent[] = [];
  const subscriber = {
    seen,
    blocked: false,
    names: () => seen.map(({ event }) => event),
    ended: m.start("watchEvents", request, {
      owner,
      notify: (event) => seen.push(event),
      get backlog() {
        return subscriber.blocked ? seen.length : 0;
      },
    }),
  };
  return subscriber;
}

export async function pulse(m: Machine, address: number, signal, onMs: number, offMs = onMs) {
  m.sim.trip(address, signal, true);
  if (onMs > 0) await m.pass(onMs);
  m.sim.trip(address, signal, false);
  await m.pass(offMs);
}

const WAYS: Record<string, MachineOptions & { failing?: boolean }> = {
  "with interrupts": {},
  "on a model without interrupts": { card: { model: "PCI-M114GH" } },
  "with an older library": { quirks: { missingExports: ["int_control", "int_wait", "get_int_status"] } },
  "when interrupts fail": { failing: true },
};

/** Declares the tests once for each way in which events can come. */
export function everyWay(title: string, tests: (build: typeof machine, source: string) => void) {
  for (const [way, { failing, ...own }] of Object.entries(WAYS)) {
    const build = async (options: MachineOptions = {}) => {
      const m = await machine({ ...options, ...own });
      if (failing) m.sim.trip(0, "interrupt-failure", true);
      return m;
    };
    describe(`${title}, ${way}`, () => tests(build, way === "with interrupts" ? "interrupt" : "scan"));
  }
}
