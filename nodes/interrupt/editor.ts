import { CARD_FIELDS } from "../../lib/contract/card-fields";
import { AXIS_EVENTS, INPUT_EVENTS } from "../../lib/contract/events";
import { modelsWith } from "../../lib/contract/io-fields";
import type { Form } from "../shared/editor/form";
import { RED } from "../shared/editor/red";
import { nodeEditor } from "../shared/editor/node-editor";
import { create } from "../shared/editor/row";
import { attempt } from "../shared/editor/values";
import { spec } from "./spec";

type EventForm = Form<typeof spec.fields>;

/** A real card's model is not known until it opens. */
function simulatedModel(cardId: string): string | undefined {
  const card = RED.nodes.node(cardId);
  const { backend, model } = CARD_FIELDS;
  if (!card || attempt(() => backend.readSetting("backend", card.backend)).value !== "simulator") return;
  return attempt(() => model.readSetting("model", card.model)).value;
}

function modelHint({ cardId, strings }: EventForm): string {
  const model = simulatedModel(cardId);
  const withoutGpio = modelsWith("gpio", false);
  const withInterrupts = modelsWith("interrupts", true);
  if (model === undefined) {
    const models = { withoutGpio: withoutGpio.join(", "), withInterrupts: withInterrupts.join(", ") };
    return strings.text("model.unknown", models);
  }
  const keys = [
    withoutGpio.includes(model) ? "model.noGpio" : "model.everyEvent",
    withInterrupts.includes(model) ? "model.interrupts" : "model.scanOnly",
  ];
  return keys.map((key) => strings.text(key, { model })).join(" ");
}

/** Hides a row that no chosen event uses, unless the row shows an error. */
function showFor(form: EventForm, name: "axis" | "channel", events: readonly string[]): void {
  const used = form.value("events")?.some((event) => event === "all" || events.includes(event)) ?? true;
  const { element } = form.row(name);
  element.prop("hidden", !used && !element.hasClass("m114-invalid"));
}

export default nodeEditor(spec, {
  labelBy: "reaction",
  extras(form) {
    const note = create("hint").appendTo(form.row("events").element);
    form.onChange(() => {
      note.text(modelHint(form));
      showFor(form, "axis", AXIS_EVENTS);
      showFor(form, "channel", INPUT_EVENTS);
    });
  },
});
