// A filter above a long list of names.
import { create } from "../../shared/editor/row";
import type { Strings } from "../../shared/editor/strings";
import { textOf } from "../../shared/editor/values";
import { textInput } from "./widgets";

export class NameFilter {
  readonly element = create("buttons");
  private readonly count = create("count", "span");
  private parts: string[] = [];

  constructor(
    label: string,
    private readonly strings: Strings,
    onChange: () => void,
  ) {
    const input = textInput(label).attr("placeholder", label);
    input.on("input", () => {
      const parts = textOf(input.val()).toLowerCase().split(/[,，]/);
      this.parts = parts.map((part) => part.trim()).filter(Boolean);
      onChange();
    });
    this.element.append(input, this.count);
  }

  /** A name matches if it holds any of the parts between the filter's commas. */
  matches(name: string): boolean {
    return this.parts.length === 0 || this.parts.some((part) => name.toLowerCase().includes(part));
  }

  showCount(shown: number, all: number): void {
    this.count.text(this.strings.text("count", { shown, all }));
  }
}
