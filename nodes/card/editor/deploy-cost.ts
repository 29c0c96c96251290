// Says what a deploy of the form's settings would cost, by comparing them with the deployed ones.
import {
  AXIS_FIELDS,
  CARD_FIELDS,
  type AxisSettings,
  type CardSettings,
} from "../../../lib/contract/card-fields";
import { readAxis } from "../../../lib/contract/card-settings";
import type { Fields } from "../../../lib/contract/fields";
import { formerAxis, reopeningChanges, unhomingChanges } from "../../../lib/contract/settings-change";
import type { Saved } from "../../shared/editor/red";
import { create } from "../../shared/editor/row";
import { deployedFlows } from "../../shared/editor/runtime";
import type { Strings } from "../../shared/editor/strings";
import { attempt, isObject, readAll, textOf } from "../../shared/editor/values";
import { rowsOf } from "./row-problems";

/** A value that cannot be read stands for itself, so `${SCALE}` equals only `${SCALE}`. */
function comparable(fields: Fields, saved: Saved): Saved {
  const states = Object.entries(readAll(fields, saved, String)).filter(([, { applies }]) => applies !== "no");
  const entries = states.map(([name, { value, isDynamic, problem }]) => [
    name,
    isDynamic || problem ? textOf(saved[name]) : value,
  ]);
  return Object.fromEntries(entries) as Saved;
}

function comparableAxis(saved: Saved): AxisSettings {
  const { value } = attempt(() => readAxis(saved, 0));
  if (value) return value;
  const axis = comparable(AXIS_FIELDS, saved);
  return { ...axis, name: axis.name ?? `axis${textOf(axis.index)}` } as AxisSettings;
}

function comparableCard(saved: Saved): CardSettings {
  const axes = rowsOf(saved.axes).filter(isObject).map(comparableAxis);
  return { ...comparable(CARD_FIELDS, saved), axes } as CardSettings;
}

function costs(before: CardSettings, after: CardSettings, strings: Strings): string[] {
  const labels = (names: readonly string[]): string =>
    names.map((name) => `“${strings.text([`field.${name}.fullLabel`, `field.${name}.label`])}”`).join(", ");
  const reopening = reopeningChanges(before, after);
  if (reopening.length > 0) return [strings.text("cost.card", { settings: labels(reopening) })];
  const pairs = after.axes.map((axis) => ({ axis, former: formerAxis(before.axes, after.axes, axis) }));
  const unhomed = pairs.flatMap(({ axis, former }) => {
    const changes = former ? unhomingChanges(former, axis) : [];
    return changes.length > 0
      ? strings.text("cost.axis", { axis: axis.name, settings: labels(changes) })
      : [];
  });
  const removed = before.axes.filter((axis) => !pairs.some(({ former }) => former === axis));
  const removal = ({ name, stayEnergised }: AxisSettings): string =>
    strings.text(stayEnergised === true ? "cost.removedEnergised" : "cost.removed", { axis: name });
  return [...unhomed, ...removed.map(removal)];
}

export class DeployCost {
  readonly element = create("cost").attr("role", "status");
  private deployed?: CardSettings;

  constructor(
    private readonly draft: Saved,
    private readonly strings: Strings,
  ) {
    deployedFlows(strings).then(
      (nodes) => this.compareWith(nodes),
      () => this.element.text(strings.text("cost.unknown")),
    );
  }

  refresh(): void {
    if (!this.deployed) return;
    const lines = costs(this.deployed, comparableCard(this.draft), this.strings);
    // A screen reader would read the same lines out again.
    if (lines.join("") === this.element.text()) return;
    this.element.empty().append(lines.map((line) => $("<div>").text(line)));
  }

  /** A card that does not run has nothing to lose. */
  private compareWith(nodes: readonly Saved[]): void {
    const card = nodes.find(({ id }) => id === this.draft.id);
    if (!card || card.d || nodes.some(({ id, disabled }) => id === card.z && disabled)) return;
    this.deployed = comparableCard(card);
    this.refresh();
  }
}
