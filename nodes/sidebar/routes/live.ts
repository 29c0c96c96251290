// Readings are taken only when a sidebar asks, and sidebars that ask at about the same time share one.
import { takeTicket } from "../../../lib/client/tickets";
import type { AxisSettings } from "../../../lib/contract/card-fields";
import { MotionError } from "../../../lib/contract/errors";
import type { DeployedCard } from "../../card/deployed-card";
import {
  SHOWN_SETTINGS,
  type CardView,
  type Live,
  type RecipeView,
  type ShownSettings,
  type Stamp,
} from "../api";
import type { Body, DeployedCards } from "./body";
import type { Clients } from "./clients";
import { defaultLift, homingOrder } from "./homing-order";
import { machinesOf } from "./machines";
import type { Recipes } from "./recipes";
import { readSignals } from "./signals";

const MIN_INTERVAL_MS = 50;

/** Does not jump when the PC's clock is set, and goes on counting through a restart of Node-RED. */
export function now(): number {
  return performance.timeOrigin + performance.now();
}

function takeStamp(): Stamp {
  return { ticket: takeTicket(), time: now() };
}

function shown(axis: AxisSettings): ShownSettings {
  return Object.fromEntries(SHOWN_SETTINGS.map((key) => [key, axis[key]])) as ShownSettings;
}

async function read(id: string, card: DeployedCard): Promise<CardView> {
  const stamp = takeStamp();
  const { state } = card;
  if (state.is === "opening") return { id, stamp, state: "opening", axes: [] };
  try {
    if (state.is === "offline") throw state.error;
    const { link } = card;
    const { settings } = link;
    // In the same order from each card of the machine.
    const cards = link.members
      .map((member) => member.settings)
      .sort((one, other) => one.cardNo - other.cardNo);
    const sender = { owner: "sidebar", ticket: stamp.ticket };
    const [statuses, signals, forced] = await Promise.all([
      link.ask("status", { axis: ["all"] }, sender),
      readSignals(link, cards, sender),
      settings.backend === "simulator" ? link.ask("forcedSignals", {}, sender) : undefined,
    ]);
    const axes = settings.axes.flatMap((axis) => {
      const status = statuses[axis.name];
      return status ? [{ settings: shown(axis), status }] : [];
    });
    return {
      id,
      stamp,
      state: "online",
      model: state.model,
      axes,
      machineAxes: cards.flatMap((one) => one.axes).map(shown),
      homingOrder: homingOrder(cards),
      defaultLift: defaultLift(cards, settings),
      signals,
      forced,
    };
  } catch (error) {
    return { id, stamp, state: "offline", trouble: MotionError.from(error).message, axes: [] };
  }
}

export class Readings {
  private readonly latest = new WeakMap<DeployedCard, { view: Promise<CardView>; validUntil: number }>();

  constructor(
    private readonly cards: DeployedCards,
    private readonly clients: Clients,
    private readonly recipes: Recipes,
  ) {}

  async live(body: Body): Promise<Live> {
    const all = [...this.cards];
    const chosen = all.find(([id]) => id === body.card) ?? all[0];
    return {
      cards: all.map(([id, { name }]) => ({ id, name })),
      card: chosen && (await this.viewOf(...chosen)),
      recipe: chosen && this.newRecipe(chosen[1], body.recipeRevision),
      machines: machinesOf(this.cards, takeStamp()),
      failures: this.clients.find(body.client)?.poll() ?? [],
    };
  }

  private newRecipe(card: DeployedCard, known: unknown): RecipeView | undefined {
    const view =
      known !== undefined && card.state.is === "online" ? this.recipes.viewOf(card.link) : undefined;
    return view?.revision === known ? undefined : view;
  }

  private viewOf(id: string, card: DeployedCard): Promise<CardView> {
    const known = this.latest.get(card);
    if (known && now() < known.validUntil) return known.view;
    const reading = { view: read(id, card), validUntil: Infinity };
    this.latest.set(card, reading);
    void reading.view.then(() => (reading.validUntil = now() + MIN_INTERVAL_MS));
    return reading.view;
  }
}
