// Nodes and steps for the tests of a machine in Node-RED's runtime.
import type { Flow } from "./flow";

/** A node whose named fields come from the message's properties of the same names. */
export function driven(id: string, type: string, fromMessage: string[], fixed: object = {}) {
  const fields = fromMessage.flatMap((name) => [
    [name, name],
    [`${name}Type`, "msg"],
  ]);
  return { id, type: `m114-${type}`, ...Object.fromEntries(fields), ...fixed };
}

export const MACHINE = driven("machine", "machine", ["action"]);
export const WATCH = { id: "watch", type: "m114-machine", action: "watch" };
export const MOVE = driven("move", "move", ["axis", "position"]);
/** Takes hours to reach its end. */
export const CRAWL = driven("crawl", "move", ["axis"], { position: 10_000, speed: 0.1 });

export const command = (flow: Flow, action: string, msg = {}) => flow.done("machine", { action, ...msg });

export async function startCycle(flow: Flow) {
  await flow.enable();
  const { m114Cycle } = await command(flow, "start");
  return { m114Cycle };
}

export const machineOf = async (flow: Flow) => (await command(flow, "read")).payload;

export const untilMachineIs = (flow: Flow, state: string) =>
  flow.until(async () => (await machineOf(flow)).state === state);

export const untilAxisIs = (flow: Flow, axis: string, state: string) =>
  flow.until(async () => (await flow.status(axis)).state === state);

/** Gives the move's ending to come, once the axis is under way. */
export async function crawl(flow: Flow, axis: string, msg = {}) {
  const ending = flow.send("crawl", { axis, ...msg });
  await untilAxisIs(flow, axis, "discrete");
  return { ending };
}

export const watchedStates = (flow: Flow) => flow.from("watch").map(({ payload }) => payload.state);

/** As a flow with an endless calculation does. */
export function blockNodeRed(milliseconds: number) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

export function statusLineOf(flow: Flow, id: string) {
  const node = flow.helper.getNode(id);
  return node.status.getCalls().findLast((call) => call.thisValue === node)?.args[0].text;
}
