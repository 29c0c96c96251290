import type { Field } from "../../../lib/contract/fields";
import { button, create } from "../../shared/editor/row";
import { attempt } from "../../shared/editor/values";
import type { CommandSender } from "./command-sender";

/** Leaves unchanged text alone, so that it can be selected and copied between two readings. */
export function setText(element: JQuery, text: string): void {
  if (element.text() !== text) element.text(text);
}

export function iconButton(icon: string, label: string): JQuery {
  return button("")
    .attr({ title: label, "aria-label": label })
    .append($("<i>").addClass(`fa fa-${icon}`));
}

export function caption(text: string): JQuery {
  return create("caption", "span").text(text);
}

export function textInput(label: string): JQuery {
  return $('<input type="text" autocomplete="off" spellcheck="false">').attr({
    title: label,
    "aria-label": label,
  });
}

/** Shows an error and returns undefined if the input's text is not valid. The error begins with `subject`. */
export function readInput<Value>(
  field: Field<Value>,
  input: JQuery,
  showError: (failure: string) => void,
  subject?: string,
): Value | undefined {
  const label = [subject ?? [], input.attr("aria-label")].flat().join(": ");
  const { value, problem } = attempt(() => field.readSetting(label, input.val()));
  if (problem !== undefined) showError(problem);
  return value;
}

const HOLD_KEYS = [" ", "Enter"];

/** Makes a button jog for as long as a pointer or a key holds it down. */
export function holdToJog(
  element: JQuery,
  sender: CommandSender,
  axis: string,
  velocity: () => number,
): JQuery {
  const press = (): void => {
    sender.releaseJog();
    element.addClass("selected");
    sender.startJog(axis, velocity(), () => element.removeClass("selected"));
  };
  return element
    .addClass("m114-hold toggle")
    .on("pointerdown", ({ originalEvent }) => {
      const { button, pointerId, currentTarget } = originalEvent as PointerEvent;
      if (button !== 0) return;
      // With the capture, the button gets the release even if the pointer has left it.
      (currentTarget as Element).setPointerCapture(pointerId);
      press();
    })
    .on("keydown", (event) => {
      if (!HOLD_KEYS.includes(event.key)) return;
      event.preventDefault();
      event.stopPropagation();
      if (!event.originalEvent?.repeat) press();
    })
    .on("pointerup pointercancel lostpointercapture keyup blur", () => {
      if (element.hasClass("selected")) sender.releaseJog();
    })
    .on("contextmenu", (event) => event.preventDefault());
}
