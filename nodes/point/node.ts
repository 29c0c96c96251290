import { allAxes } from "../../lib/client/routing";
import { refuse, required } from "../../lib/contract/errors";
import type { ValuesOf } from "../../lib/contract/fields";
import { ignoringErrors } from "../../lib/contract/ignoring-errors";
import type { Outcome } from "../../lib/contract/outcome";
import { phrase } from "../../lib/contract/phrase";
import { keyOf } from "../../lib/store/names";
import type { Recipe } from "../../lib/store/recipe";
import { recipeToCsv } from "../../lib/store/recipe-csv";
import { defineNode } from "../shared/define";
import type { MessageTask, Reply } from "../shared/message-task";
import { MachineRecipes } from "../shared/recipes";
import { goToPoint, teachPoint, type Asker } from "./points";
import { spec } from "./spec";

type Values = ValuesOf<typeof spec.fields>;

function recipesOf({ instance }: MessageTask): MachineRecipes {
  return new MachineRecipes(instance.RED, instance.link);
}

function done(recipe: string, more?: object): Reply {
  const outcome: Outcome = { outcome: "done", positions: {}, duration: 0, ...{ recipe }, ...more };
  return { outcome, text: phrase("recipe.statusRecipe", { recipe }) };
}

function answer({ instance, msg }: MessageTask, property = "payload", value: unknown): void {
  // `msg.m114` is replaced when the message leaves, and the cycle's id must stay.
  const isOurs = /^(msg\.)?m114(Cycle)?\b/.test(property);
  if (isOurs || !ignoringErrors(() => instance.RED.util.setMessageProperty(msg, property, value, true)))
    refuse(phrase("recipe.badProperty", { property }));
}

/** A cycle gets its own recipe as it was at the start, also when it asks by name. */
function recipeToRead(task: MessageTask, name: string | undefined): Recipe {
  const recipes = recipesOf(task);
  if (name === undefined) return recipes.current(task.cycle);
  const own = task.cycle === undefined ? undefined : ignoringErrors(() => recipes.current(task.cycle));
  return own && keyOf(own.name) === keyOf(name) ? own : recipes.store.read(name);
}

/** The card only has to agree to a change of a recipe. If the change then fails, the machine must still be told. */
function beforeChange(task: MessageTask): Asker {
  return {
    ask: (operation, request) =>
      task.ask(operation, request).then((result) => {
        task.reachedCard = false;
        return result;
      }),
  };
}

/** Like any command of a cycle, a change waits in a hold, and is aborted once the cycle has ended. */
async function inCycle(task: MessageTask, change: () => Promise<Reply>): Promise<Reply> {
  if (task.cycle !== undefined) {
    const outcome = await beforeChange(task).ask("positionsAtRest", { axis: [] });
    if (outcome.reason) return { outcome };
  }
  return change();
}

async function write({ recipe, value, ifMissing, decimal }: Values, recipes: MachineRecipes): Promise<Reply> {
  const name = recipe ?? recipes.currentName;
  const written = await recipes.store.write(name, value, { ifMissing, decimal });
  return {
    ...done(name, { written }),
    ...(!written && { text: phrase("recipe.statusKept", { recipe: name }) }),
  };
}

async function teach({ point, axis }: Values, task: MessageTask): Promise<Reply> {
  const name = required(point, "point");
  const outcome = await teachPoint(recipesOf(task), beforeChange(task), { point: name, axis });
  return { outcome, text: outcome.reason ? undefined : phrase("recipe.statusTaught", { point: name }) };
}

async function go(values: Values, task: MessageTask): Promise<Reply> {
  const { point, index, lift, speed, accel, decel, profile, whenBusy } = values;
  const options = { point: required(point, "point"), index, lift, speed, accel, decel, profile, whenBusy };
  return { outcome: await goToPoint(recipesOf(task), task, options) };
}

/** If the point is not known, any axis may have been meant. */
function movedAxes({ action, point = "" }: Partial<Values>, task: MessageTask): string[] | undefined {
  if (action !== "go") return undefined;
  return (
    ignoringErrors(() => recipesOf(task).current(task.cycle).axesOf(point)) ??
    allAxes(task.instance.link.members)
  );
}

export default defineNode(spec, {
  run(values, task) {
    const recipes = recipesOf(task);
    switch (values.action) {
      case "go":
        return go(values, task);
      case "teach":
        return teach(values, task);
      case "write":
        return inCycle(task, () => write(values, recipes));
      case "load":
        return inCycle(task, async () => done(await recipes.load(required(values.recipe, "recipe"))));
      case "list":
        answer(task, values.property, recipes.store.list());
        return done(recipes.currentName);
      case "read": {
        const recipe = recipeToRead(task, values.recipe);
        answer(
          task,
          values.property,
          values.format === "csv" ? recipeToCsv(recipe.content) : recipe.toJson(),
        );
        return done(recipe.name);
      }
    }
  },
  movedAxes,
  isCommand: ({ action }) => action !== "read" && action !== "list",
});
