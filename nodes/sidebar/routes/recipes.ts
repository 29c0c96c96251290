// Shows a machine's current recipe, and goes to its points and teaches them as m114-point does.
import { createHash } from "node:crypto";
import type { NodeAPI } from "node-red";
import type { CardLink } from "../../../lib/client/card-link";
import { MotionError, refuse } from "../../../lib/contract/errors";
import { phrase } from "../../../lib/contract/phrase";
import { goToPoint, teachPoint, type GoOptions } from "../../point/points";
import { MachineRecipes } from "../../shared/recipes";
import type { RecipeView } from "../api";
import type { Task } from "./task";

/** How often the readings look at the disk, however many sidebars ask. */
const CHECK_INTERVAL_MS = 1000;

function contentOf(recipes: MachineRecipes): Omit<RecipeView, "revision"> {
  let name: string | undefined;
  try {
    name = recipes.currentName;
    const { points = [], grids = [] } = recipes.store.find(name) ?? {};
    return { name, points, grids };
  } catch (error) {
    return { name, points: [], grids: [], trouble: MotionError.from(error).message };
  }
}

export class Recipes {
  private latest = new WeakMap<CardLink, { view: RecipeView; validUntil: number }>();

  constructor(private readonly RED: NodeAPI) {}

  viewOf(link: CardLink): RecipeView {
    const known = this.latest.get(link);
    return known && performance.now() < known.validUntil ? known.view : this.read(link);
  }

  async go(task: Task, revision: string, options: GoOptions): Promise<void> {
    const recipes = this.asSeen(task.link, revision);
    const text = phrase("sidebar.goingToPoint", { point: options.point });
    await task.runSequence(text, () => goToPoint(recipes, task, options));
  }

  async teach(task: Task, revision: string, options: { point: string; axis?: string[] }): Promise<void> {
    if (task.link.machine?.state === "execute") throw new MotionError("BUSY", phrase("sidebar.teachInCycle"));
    await teachPoint(this.asSeen(task.link, revision), task, options);
    this.latest = new WeakMap();
  }

  /** Refuses if another recipe was loaded, or a point has changed, since the user saw the list. */
  private asSeen(link: CardLink, revision: string): MachineRecipes {
    if (this.read(link).revision !== revision) refuse(phrase("sidebar.recipeChanged"));
    return new MachineRecipes(this.RED, link);
  }

  private read(link: CardLink): RecipeView {
    const content = contentOf(new MachineRecipes(this.RED, link));
    const view = {
      ...content,
      revision: createHash("sha256").update(JSON.stringify(content)).digest("base64"),
    };
    this.latest.set(link, { view, validUntil: performance.now() + CHECK_INTERVAL_MS });
    return view;
  }
}
