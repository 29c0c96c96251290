// The editor's routes, on a flow whose first card is enabled.
import { once } from "node:events";
import { createServer } from "node:http";
import { routesAt } from "../support/editor-routes";
import type { Flow } from "../support/flow";

export async function routesOf(flow: Flow) {
  await flow.online();
  const server = createServer(flow.helper._httpAdmin).listen(0, "127.0.0.1").unref();
  await once(server, "listening");
  return routesAt(`http://127.0.0.1:${server.address().port}/`);
}

export async function benchOf(flow: Flow) {
  const routes = await routesOf(flow);
  await flow.enable();
  const endsOf = async (name: string) =>
    (await flow.ask("recorder", {})).filter((entry) => entry.kind === "outcome" && entry.name === name);
  /** Waits for a reading that was taken after all that has happened so far. */
  async function catchUp() {
    const { ticket } = (await routes.live()).card.stamp;
    await flow.until(async () => (await routes.live()).card.stamp.ticket > ticket);
  }
  const untilMachines = (...states: string[]) =>
    flow.until(async () => {
      const { machines } = await routes.live();
      return String(machines.map(({ state }) => state)) === String(states) && machines;
    });
  const failure = () => flow.until(async () => (await routes.live()).failures[0]);
  return { flow, routes, endsOf, catchUp, untilMachines, failure };
}
