// Readings are taken only when a sidebar asks, and all who ask at about one time share one.
import { takeTicket } from "../../../lib/client/tickets";
import { MotionError } from "../../../lib/contract/errors";
import type { CardHandle } from "../../card/handle";
import type { CardView, Live, Stamp } from "../api";
import type { Body, DeployedCards } from "./body";
import type { Clients } from "./clients";

const LEAST_INTERVAL_MS = 50;

/** Does not jump when the PC's clock is set, and goes on counting through a restart of Node-RED. */
export function now(): number {
  return performance.timeOrigin + performance.now();
}

async function read(id: string, handle: CardHandle): Promise<CardView> {
  const stamp: Stamp = { ticket: takeTicket(), time: now() };
  const { state } = handle;
  if (state.is === "opening") return { id, stamp, state: "opening", axes: [] };
  try {
    if (state.is === "offline") throw state.error;
    const { link } = handle;
    const { settings } = link;
    const sender = { owner: "sidebar", ticket: stamp.ticket };
    const [statuses, forced] = await Promise.all([
      link.ask("status", { axis: ["all"] }, sender),
      settings.backend === "simulator" ? link.ask("forcedSignals", {}, sender) : undefined,
    ]);
    const axes = settings.axes.flatMap(({ index, name, unit, pulsesPerUnit, speed, requireHoming }) => {
      const status = statuses[name];
      return status ? [{ settings: { index, name, unit, pulsesPerUnit, speed, requireHoming }, status }] : [];
    });
    return { id, stamp, state: "online", model: state.model, axes, forced };
  } catch (error) {
    return { id, stamp, state: "offline", trouble: MotionError.from(error).message, axes: [] };
  }
}

export class Readings {
  private readonly latest = new WeakMap<CardHandle, { view: Promise<CardView>; goodUntil: number }>();

  constructor(
    private readonly cards: DeployedCards,
    private readonly clients: Clients,
  ) {}

  async live(body: Body): Promise<Live> {
    const all = [...this.cards];
    const chosen = all.find(([id]) => id === body.card) ?? all[0];
    return {
      cards: all.map(([id, { name }]) => ({ id, name })),
      card: chosen && (await this.viewOf(...chosen)),
      failures: this.clients.find(body.client)?.heard() ?? [],
    };
  }

  private viewOf(id: string, handle: CardHandle): Promise<CardView> {
    const known = this.latest.get(handle);
    if (known && now() < known.goodUntil) return known.view;
    const reading = { view: read(id, handle), goodUntil: Infinity };
    this.latest.set(handle, reading);
    void reading.view.then(() => (reading.goodUntil = now() + LEAST_INTERVAL_MS));
    return reading.view;
  }
}
