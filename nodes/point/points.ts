// Goes to a recipe's points and teaches them, for the node and for the sidebar.
import { asNames, cardOf } from "../../lib/client/routing";
import type { Operation, RequestOf, ResultOf } from "../../lib/contract/operations";
import type { Outcome, WhenBusy } from "../../lib/contract/outcome";
import type { Dynamics } from "../../lib/contract/requests/axis";
import { Recipe, type Place } from "../../lib/store/recipe";
import type { MachineRecipes } from "../shared/recipes";

/** Sends one command to the machine. A `MessageTask` is one. */
export interface Asker {
  readonly cycle?: string;
  ask<Name extends Operation>(operation: Name, request: RequestOf<Name>): Promise<ResultOf<Name>>;
}

export interface GoOptions extends Dynamics {
  /** The name of a point or of a grid. */
  point: string;
  index?: number;
  lift?: string;
  whenBusy?: WhenBusy;
}

function isAxisOf({ link }: MachineRecipes): (axis: string) => boolean {
  return (axis) => cardOf(link.members, axis) !== undefined;
}

export async function goToPoint(
  recipes: MachineRecipes,
  asker: Asker,
  { point, index, ...motion }: GoOptions,
): Promise<Outcome & Partial<NonNullable<Place["inGrid"]>>> {
  const { coordinates, inGrid } = recipes.lookUp(asker.cycle, (recipe) => {
    recipe.requireAxes(point, isAxisOf(recipes));
    return recipe.place(point, index);
  });
  const [lift] = asNames(recipes.link, motion.lift === undefined ? [] : [motion.lift]);
  const request = { ...motion, lift, axis: Object.keys(coordinates), position: Object.values(coordinates) };
  return { ...(await asker.ask("goToPoint", request)), ...inGrid };
}

/** Without `axis`, a point keeps its axes, and a new one gets all axes of the card. */
export async function teachPoint(
  recipes: MachineRecipes,
  asker: Asker,
  { point, axis }: { point: string; axis?: string[] },
): Promise<Outcome> {
  const { store, currentName } = recipes;
  const before = store.find(currentName);
  const isAxis = isAxisOf(recipes);
  if (!axis) before?.requireAxes(point, isAxis);
  const old = before?.findPoint(point);
  const outcome = await asker.ask("positionsAtRest", {
    axis: axis ?? (old ? Object.keys(old.coordinates) : ["all"]),
  });
  if (outcome.outcome === "done")
    await store.update(currentName, (recipe) =>
      (recipe ?? new Recipe(currentName)).withPoint(point, outcome.positions, isAxis),
    );
  return outcome;
}
