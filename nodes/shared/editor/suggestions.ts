// A list under a text box, with the names that fit the word at the cursor.
// Node-RED's own list does not suit: Tab puts its first entry in place of what was typed.
import { create } from "./row";

const LIST_ID = "m114-suggestions";
const MAX_HEIGHT = 200;
/** Takes in the comma and the `not` before a name. */
const BEFORE_NAME = /^(.*[,，])?\s*(not\s+)?/is;

interface Word {
  readonly before: string;
  readonly typed: string;
  readonly after: string;
}

function wordAt({ value, selectionStart }: HTMLInputElement): Word {
  const [head, tail] = [value.slice(0, selectionStart ?? 0), value.slice(selectionStart ?? 0)];
  const before = BEFORE_NAME.exec(head)?.[0] ?? "";
  const after = /\s*[,，<>=].*/s.exec(tail)?.[0] ?? "";
  return { before, typed: head.slice(before.length).toLowerCase(), after };
}

/** The names that begin with the text come first. */
function matching(names: readonly string[], typed: string): string[] {
  const at = (name: string): number => name.toLowerCase().indexOf(typed);
  const found = [...names.filter((name) => at(name) === 0), ...names.filter((name) => at(name) > 0)];
  return found.length === 1 && found[0]?.toLowerCase() === typed ? [] : found;
}

export class Suggestions {
  private readonly list = create("suggestions", "ul").attr({ id: LIST_ID, role: "listbox" });
  private shown: string[] = [];
  private active = -1;

  /** The list opens on typing, a click or the down arrow. Only a click or Enter takes a name from it. */
  constructor(
    private readonly input: HTMLInputElement,
    private readonly names: () => readonly string[],
  ) {
    $(input)
      .attr({ role: "combobox", autocomplete: "off", "aria-autocomplete": "list", "aria-expanded": "false" })
      .on("input click", () => this.open())
      .on("blur", () => this.close());
    input.addEventListener("keydown", (event) => this.onKey(event));
    // The text box must keep the focus.
    this.list.on("mousedown", (event) => event.preventDefault());
    this.list.on("click", "li", ({ currentTarget }) => this.take($(currentTarget).index()));
  }

  private readonly onScroll = ({ target }: Event): void => {
    if (!this.input.isConnected) this.close();
    else if (target !== this.list[0]) this.place();
  };

  private open(): void {
    const { input, list } = this;
    this.close();
    if (document.activeElement !== input) return;
    this.shown = matching(this.names(), wordAt(input).typed);
    if (this.shown.length === 0) return;
    const options = this.shown.map((name, at) =>
      $("<li>", { id: `${LIST_ID}-${at}`, role: "option" }).text(name),
    );
    list.empty().append(options).appendTo($(input).closest(".m114-form"));
    $(input).attr({ "aria-expanded": "true", "aria-controls": LIST_ID });
    document.addEventListener("scroll", this.onScroll, true);
    this.place();
  }

  private place(): void {
    const { left, top, bottom, width } = this.input.getBoundingClientRect();
    const fitsBelow = bottom + MAX_HEIGHT < window.innerHeight;
    this.list.css({
      left,
      minWidth: width,
      maxHeight: MAX_HEIGHT,
      top: fitsBelow ? bottom : "",
      bottom: fitsBelow ? "" : window.innerHeight - top,
    });
  }

  private close(): void {
    this.shown = [];
    this.active = -1;
    this.list.detach();
    $(this.input).attr("aria-expanded", "false").removeAttr("aria-controls aria-activedescendant");
    document.removeEventListener("scroll", this.onScroll, true);
  }

  private take(at: number): void {
    const { input } = this;
    const { before, after } = wordAt(input);
    const head = before + (this.shown[at] ?? "");
    input.value = head + after;
    input.setSelectionRange(head.length, head.length);
    $(input).trigger("input");
    this.close();
  }

  private highlight(at: number): void {
    this.active = at;
    const option = this.list.children().removeAttr("aria-selected").eq(at).attr("aria-selected", "true");
    option[0]?.scrollIntoView({ block: "nearest" });
    $(this.input).attr("aria-activedescendant", `${LIST_ID}-${at}`);
  }

  private onKey(event: KeyboardEvent): void {
    const { key } = event;
    if (event.isComposing || event.altKey || event.ctrlKey || event.metaKey) return;
    if (key === "ArrowDown" && this.shown.length === 0) this.open();
    const count = this.shown.length;
    if (count === 0) return;
    if (key === "ArrowDown") this.highlight((this.active + 1) % count);
    else if (key === "ArrowUp") this.highlight((Math.max(this.active, 0) + count - 1) % count);
    else if (key === "Enter" && this.active >= 0) this.take(this.active);
    else if (key === "Enter" || key === "Escape") this.close();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}
