// "Use this position": copies the axis's current position into the form.
import type { Form } from "../../shared/editor/form";
import { button, positionText, problemLine } from "../../shared/editor/row";
import { askRuntime } from "../../shared/editor/runtime";
import type { spec } from "../spec";

type MoveForm = Form<typeof spec.fields>;

const AT_REST = ["standstill", "disabled", "error-stop"];

/** Rejects if the position could mean another place when the node runs, for example before homing. */
async function currentPosition({ axes, cardId, strings }: MoveForm): Promise<string> {
  const refusal = (key: string): Error => new Error(strings.text(`teach.${key}`));
  const [wanted] = axes;
  if (!wanted || axes.length > 1) throw refusal("noAxis");
  const { card } = await askRuntime("live", { card: cardId }, strings);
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
  const { strings } = form;
  const problem = problemLine();
  const teach = button(strings.text("teach.button")).attr("title", strings.text("teach.about"));
  let edits = 0;
  form.row("position").below.append(teach, problem);
  form.onChange(() => {
    edits++;
    problem.text("");
    teach.prop("hidden", form.value("mode") === "relative");
  });
  form.onClose(() => edits++);
  teach.on("click", () => {
    // If the form is edited before the answer arrives, the answer may be for another axis.
    const editsAtClick = edits;
    currentPosition(form).then(
      (position) => editsAtClick === edits && form.set("position", position),
      ({ message }: Error) => editsAtClick === edits && problem.text(message),
    );
  });
}
