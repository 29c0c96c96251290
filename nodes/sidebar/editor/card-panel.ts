// All that the sidebar shows of one card. It is made anew when the card's axes change.
import { part } from "../../shared/editor/row";
import type { Words } from "../../shared/editor/words";
import type { CardView } from "../api";
import { AxisView, servoButtons } from "./axis-view";
import type { Commander } from "./commander";
import { RecordView } from "./record-view";
import { Switches } from "./switches";
import { Trace } from "./trace";

const PERCENTS = [1, 5, 10, 25, 50, 100];
const FIRST_PERCENT = 10;

/** Readings with the same layout fit the same panel. */
export function layoutOf({ id, axes, forced }: CardView): string {
  return JSON.stringify([id, axes.map(({ settings }) => settings), forced?.inputs.length]);
}

export class CardPanel {
  readonly element = part("card-panel");
  readonly layout: string;
  private readonly axes: AxisView[];
  private readonly trace: Trace | undefined;
  private readonly switches: Switches | undefined;

  constructor(card: CardView, words: Words, commander: Commander, tell: (failure: string) => void) {
    this.layout = layoutOf(card);
    const settings = card.axes.map((axis) => axis.settings);
    const percent = $("<select>")
      .append(PERCENTS.map((value) => new Option(words.text("card.percent", { value }), String(value))))
      .val(FIRST_PERCENT);
    const share = (): number => Number(percent.val()) / 100;
    this.axes = settings.map((axis) => new AxisView(axis, words, commander, share, tell));
    if (settings.length > 0) {
      this.trace = new Trace(settings, words);
      const caption = (key: string): JQuery => part("caption", "span").text(words.text(key));
      const all = servoButtons(["all"], words, commander).prepend(caption("card.all"));
      this.element.append(
        part("controls", "fieldset")
          .attr("aria-label", words.text("card.all"))
          .append(all, part("buttons", "label").append(caption("card.speed"), percent)),
        this.axes.map(({ element }) => element),
        this.trace.element,
      );
    }
    this.switches = card.forced && new Switches(card.forced, words, commander);
    this.element.append(this.switches?.element ?? [], new RecordView(card.id, words).element);
  }

  show(card: CardView): void {
    card.axes.forEach(({ status }, place) => this.axes[place]?.show(status));
    this.trace?.add(card);
    if (card.forced) this.switches?.show(card.forced);
  }

  close(): void {
    this.trace?.close();
    this.element.remove();
  }
}
