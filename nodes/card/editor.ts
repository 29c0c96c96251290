import { CARD_FIELDS } from "../../lib/contract/card-fields";
import { CARD_TYPE, validator, type NodeDefinition, type PropertyDefinition } from "../shared/editor/red";
import { textOf } from "../shared/editor/values";
import { Words } from "../shared/editor/words";
import { CardForm } from "./editor/card-form";
import { problemOfCard } from "./editor/problems";

/** The sidebar of config nodes shows a problem as HTML, and other places show it as text. This suits both. */
function withoutMarkup(sentence: string | undefined): string | undefined {
  return sentence?.replaceAll("<", "‹").replaceAll(">", "›");
}

const defaults: Record<string, PropertyDefinition> = { name: { value: "" } };
for (const [name, { traits }] of Object.entries(CARD_FIELDS)) {
  defaults[name] = { value: traits.kind === "number" ? "" : (traits.fallback ?? "") };
}
defaults.axes = {
  value: [{ index: 0, name: "x" }],
  // The settings are judged together, so one property answers for all.
  validate: validator((node) => withoutMarkup(problemOfCard(node, new Words(node)))),
};

let form: CardForm | undefined;

export default {
  category: "config",
  icon: `${CARD_TYPE}.svg`,
  defaults,
  label() {
    const key = textOf(this.backend).trim().toLowerCase() === "library" ? "library" : "simulator";
    return textOf(this.name) || new Words(this).text(`canvas.${key}`, { cardNo: textOf(this.cardNo) || 0 });
  },
  oneditprepare() {
    form = new CardForm(this);
  },
  oneditsave() {
    form?.save();
  },
} satisfies NodeDefinition;
