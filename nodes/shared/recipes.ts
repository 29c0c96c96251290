// The recipes as one machine sees them: its current one, and the one that its cycle began with.
import type { NodeAPI } from "node-red";
import type { CardLink } from "../../lib/client/card-link";
import { MotionError } from "../../lib/contract/errors";
import { machineKey, type MachineOutcome } from "../../lib/contract/machine";
import { phrase } from "../../lib/contract/phrase";
import type { Recipe } from "../../lib/store/recipe";
import { RecipeStore } from "../../lib/store/recipe-store";
import { UserFolder } from "../../lib/store/user-folder";
import { MachineOffsets } from "./offsets";

interface Snapshot {
  readonly cycle: string;
  readonly name: string;
  /** Undefined if the recipe did not exist at the start. */
  readonly recipe: Recipe | undefined;
}

/** Only the latest cycle of each card's machine. An earlier cycle has ended, so its commands are aborted. */
const snapshots = new WeakMap<CardLink, Snapshot>();
/** The starts that the card has not answered yet. */
const starting = new Set<{ link: CardLink }>();

/** Cheap to make, and holds no state of its own. */
export class MachineRecipes {
  constructor(
    private readonly RED: NodeAPI,
    readonly link: CardLink,
  ) {}

  /** Throws if Node-RED has no user folder. */
  get store(): RecipeStore {
    return RecipeStore.in(UserFolder.require(this.RED.settings));
  }

  get currentName(): string {
    return this.store.chosenFor(machineKey(this.link.settings));
  }

  /** With the id of the running cycle, the recipe as it was at the start. Throws if it is missing or broken. */
  current(cycle?: unknown): Recipe {
    const snapshot = snapshots.get(this.link);
    if (!snapshot || snapshot.cycle !== cycle) return this.store.read(this.currentName);
    return snapshot.recipe ?? this.store.refuseMissing(snapshot.name);
  }

  /** Looks something up in `current`. In a cycle, an error says that no teach will help before the next start. */
  lookUp<Found>(cycle: unknown, find: (recipe: Recipe) => Found): Found {
    try {
      return find(this.current(cycle));
    } catch (thrown) {
      if (cycle === undefined || snapshots.get(this.link)?.cycle !== cycle) throw thrown;
      const { code, text } = MotionError.from(thrown);
      throw new MotionError(code, phrase("recipe.inCycle", { error: text }));
    }
  }

  requireNoCycle(): void {
    const { members } = this.link;
    const isInCycle = members.some(
      ({ machine }) => machine?.state === "execute" || machine?.state === "held",
    );
    if (isInCycle || [...starting].some(({ link }) => members.includes(link)))
      throw new MotionError("BUSY", phrase("recipe.loadInCycle"));
  }

  /** Makes a recipe the current one. Resolves to its name as its file spells it. */
  async load(name: string): Promise<string> {
    this.requireNoCycle();
    return this.store.choose(machineKey(this.link.settings), name);
  }

  /** Starts a cycle on the current recipe, once earlier writes and loads have ended. A broken recipe refuses it. */
  async startCycle(start: () => Promise<MachineOutcome>): Promise<MachineOutcome> {
    const folder = UserFolder.of(this.RED.settings);
    if (!folder) return start();
    const { link } = this;
    const pending = { link };
    starting.add(pending);
    try {
      if (folder.writing) await folder.writing;
      const name = this.currentName;
      const recipe = this.store.find(name);
      const keepOffsets = new MachineOffsets(this.RED, link).forNextCycle();
      const outcome = await start();
      const { cycle } = outcome;
      if (cycle !== undefined) keepOffsets(cycle);
      if (cycle !== undefined) for (const card of link.members) snapshots.set(card, { cycle, name, recipe });
      return outcome;
    } finally {
      starting.delete(pending);
    }
  }
}
