// Checks the names in a node's fields against its machine, and lists those that a field may hold.
import { isAll } from "../../../lib/contract/axis-keys";
import type { Condition } from "../../../lib/contract/condition";
import { describeValue, type Field } from "../../../lib/contract/fields";
import { GUARD_WORDS } from "../../../lib/contract/io-tables";
import type { MachineNames, NameKind } from "../../../lib/contract/machine-names";
import { inWords, phrase, type Phrase } from "../../../lib/contract/phrase";
import { namedCard, namesOfMachine } from "./card-names";
import { RED } from "./red";
import { isObject, textOf } from "./values";

type Kind = Field<unknown>["traits"]["kind"];

const OFFERED: { readonly [Name in Kind]?: NameKind[] } = {
  axis: ["axis"],
  axes: ["axis"],
  input: ["input", "flag"],
  inputs: ["input", "flag"],
  output: ["output", "flag"],
  condition: ["input", "flag", "output", "lamp", "axis"],
  guards: ["axis", "output"],
};

/** The fields whose value may be an object with axes as its keys. */
const POINT_FIELDS = ["target", "center"];

export function namesFor({ traits: { kind } }: Field<unknown>, names: MachineNames): string[] {
  const offered = (OFFERED[kind] ?? []).flatMap((one) => names.ofKinds(one));
  return kind === "guards" ? [...offered, ...GUARD_WORDS] : offered;
}

/** For the kinds of field that name more than axes. */
export function signalsProblem(
  { traits: { kind, choices = [] } }: Field<unknown>,
  value: unknown,
  names: MachineNames,
): Phrase | undefined {
  if (value === undefined) return undefined;
  if (kind === "condition") return names.conditionProblem(value as Condition);
  if (kind === "guards") return names.guardsProblem(value as string[]);
  if (kind !== "input" && kind !== "inputs" && kind !== "output") return undefined;
  return ([value].flat() as (string | number)[])
    .filter((word) => !choices.includes(word))
    .map((word) => names[kind === "output" ? "outputProblem" : "signalProblem"](String(word)))
    .find(Boolean);
}

function axisKeysIn(name: string, { traits: { kind } }: Field<unknown>, value: unknown): string[] {
  if (kind === "axis") return [textOf(value)];
  if (kind === "axes") return (value as string[]).filter((key) => !isAll(key));
  return POINT_FIELDS.includes(name) && isObject(value) && !Array.isArray(value)
    ? Object.keys(value).map((key) => key.trim())
    : [];
}

/** Why the machine of the card `cardId` cannot take this value of the field `name`, if it cannot. */
export function nameProblem(
  name: string,
  field: Field<unknown>,
  value: unknown,
  cardId: unknown,
): string | undefined {
  const card = RED.nodes.node(textOf(cardId));
  const hasNames = field.traits.kind in OFFERED || POINT_FIELDS.includes(name);
  if (!card || !hasNames || value === undefined) return undefined;
  const { names, isComplete } = namesOfMachine(card);
  if (!isComplete) return undefined;
  // An index means an axis of the node's own card.
  const isAxis = (key: string): boolean =>
    names.kindOf(key) === "axis" || namedCard(card).axes.some(({ index }) => String(index) === key);
  const stray = axisKeysIn(name, field, value).find((key) => !isAxis(key));
  const problem =
    stray === undefined
      ? signalsProblem(field, value, names)
      : phrase("names.strayAxis", { name: describeValue(stray) });
  return problem && inWords(problem);
}
