// Asks before an action that is hard to undo. A dialog would cover the stop button, so this is none.
import { button, create } from "../../shared/editor/row";
import type { Strings } from "../../shared/editor/strings";

export class Question {
  readonly element = create("question").attr("role", "alertdialog").prop("hidden", true);

  constructor(private readonly strings: Strings) {
    this.element.on("keydown", ({ key }) => key === "Escape" && this.close());
  }

  ask(text: string, answer: string, action: () => void): void {
    const cancel = button(this.strings.text("cancel")).on("click", () => this.close());
    const confirm = button(answer).on("click", ({ detail = 0 }) => {
      // The question may appear under the pointer, in the middle of a double click.
      if (detail > 1) return;
      this.close();
      action();
    });
    this.element
      .empty()
      .attr("aria-label", text)
      .append(create("question-text").text(text), create("buttons").append(confirm, cancel))
      .prop("hidden", false);
    cancel.trigger("focus");
  }

  close(): void {
    this.element.empty().prop("hidden", true);
  }
}
