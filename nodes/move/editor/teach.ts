// "Use this position": takes the place where the axis stands into the form.
import type { Form } from "../../shared/editor/form";
import { button, positionText, problemLine } from "../../shared/editor/row";
import { askRuntime } from "../../shared/editor/runtime";
import type { spec } from "../spec";

type MoveForm = Form<typeof spec.fields>;

const AT_REST = ["standstill", "disabled", "error-stop"];

/** Rejects where the reading would not mean the same place when the node runs. */
async function presentPosition({ axes, cardId, words }: MoveForm): Promise<string> {
  const refusal = (key: string): Error => new Error(words.text(`teach.${key}`));
  const [wanted] = axes;
  if (!wanted || axes.length > 1) throw refusal("noAxis");
  const { card } = await askRuntime("live", { card: cardId }, words);
  if (card?.id !== cardId) throw refusal("notDeployed");
  if (card.state !== "online") throw card.trouble ? new Error(card.trouble) : refusal("opening");
  const axis = card.axes.find(({ settings }) =>
    (["name", "index", "unit", "pulsesPerUnit"] as const).every((key) => settings[key] === wanted[key]),
  );
  if (!axis) throw refusal("notDeployed");
  const { settings, status } = axis;
  if (!AT_REST.includes(status.state)) throw refusal("moving");
  if (settings.requireHoming && !status.homed) throw refusal("notHomed");
  return String(Number(positionText(status.position, settings.pulsesPerUnit)));
}

export function addTeachButton(form: MoveForm): void {
  const { words } = form;
  const problem = problemLine();
  const teach = button(words.text("teach.button")).attr("title", words.text("teach.about"));
  let edits = 0;
  form.row("position").below.append(teach, problem);
  form.onChange(() => {
    edits++;
    problem.text("");
    teach.prop("hidden", form.value("mode") === "relative");
  });
  form.onClose(() => edits++);
  teach.on("click", () => {
    // An answer that comes after a change may be about another axis.
    const asked = edits;
    presentPosition(form).then(
      (position) => asked === edits && form.set("position", position),
      ({ message }: Error) => asked === edits && problem.text(message),
    );
  });
}
