import { CARD_FIELDS } from "../../lib/contract/card-fields";
import { IO_TABLES } from "../../lib/contract/io-tables";
import { CARD_TYPE, validator, type NodeDefinition, type PropertyDefinition } from "../shared/editor/red";
import { textOf } from "../shared/editor/values";
import { Strings } from "../shared/editor/strings";
import { CardForm } from "./editor/card-form";
import { stopWatchingCards, watchCards } from "./editor/card-watcher";
import { cardProblem } from "./editor/problems";

/** Node-RED shows an error as HTML in the config sidebar and as text elsewhere, so escaping would not work. */
function withoutMarkup(message: string | undefined): string | undefined {
  return message?.replaceAll("<", "‹").replaceAll(">", "›");
}

const defaults: Record<string, PropertyDefinition> = { name: { value: "" } };
for (const [name, { traits }] of Object.entries(CARD_FIELDS)) {
  defaults[name] = { value: traits.kind === "number" ? "" : (traits.fallback ?? "") };
}
for (const table of Object.keys(IO_TABLES)) defaults[table] = { value: [] };
defaults.axes = {
  value: [{ index: 0, name: "x" }],
  // The settings are validated together, so this one property reports the errors of all.
  validate: validator((node) => withoutMarkup(cardProblem(node, new Strings(node)))),
};

let form: CardForm | undefined;

export default {
  category: "config",
  icon: `${CARD_TYPE}.svg`,
  defaults,
  label() {
    const key = textOf(this.backend).trim().toLowerCase() === "library" ? "library" : "simulator";
    return textOf(this.name) || new Strings(this).text(`canvas.${key}`, { cardNo: textOf(this.cardNo) || 0 });
  },
  onpaletteadd: watchCards,
  onpaletteremove: stopWatchingCards,
  oneditprepare() {
    form = new CardForm(this);
  },
  oneditsave() {
    form?.save();
  },
} satisfies NodeDefinition;
