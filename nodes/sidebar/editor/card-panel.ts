// The sidebar's panel for one card. It is rebuilt when the card's axes change.
import { create } from "../../shared/editor/row";
import type { Strings } from "../../shared/editor/strings";
import type { CardView } from "../api";
import { AxisView, servoButtons } from "./axis-view";
import type { CommandSender } from "./command-sender";
import { homeAllRow } from "./home-all";
import { RecordView } from "./record-view";
import { Switches } from "./switches";
import { Trace } from "./trace";
import { caption, setText } from "./widgets";

const PERCENTS = [1, 5, 10, 25, 50, 100];
const DEFAULT_PERCENT = 10;

/** The panel must be rebuilt when this key changes. */
export function layoutOf({ id, axes, homingOrder, forced }: CardView): string {
  return JSON.stringify([id, axes.map(({ settings }) => settings), homingOrder, forced?.inputs.length]);
}

export class CardPanel {
  readonly element = create("card-panel");
  readonly layout: string;
  private readonly scanPeriod = create("scan-period", "span");
  private readonly axes: AxisView[];
  private readonly trace: Trace | undefined;
  private readonly switches: Switches | undefined;

  constructor(
    card: CardView,
    private readonly strings: Strings,
    sender: CommandSender,
    showError: (failure: string) => void,
  ) {
    this.layout = layoutOf(card);
    const settings = card.axes.map((axis) => axis.settings);
    const percent = $("<select>")
      .append(PERCENTS.map((value) => new Option(strings.text("card.percent", { value }), String(value))))
      .val(DEFAULT_PERCENT);
    const speedFactor = (): number => Number(percent.val()) / 100;
    this.axes = settings.map((axis) => new AxisView(axis, strings, sender, speedFactor, showError));
    if (settings.length > 0) {
      this.trace = new Trace(settings, strings);
      const all = servoButtons(["all"], ["enable", "disable"], strings, sender)
        .prepend(caption(strings.text("card.all")))
        .append(this.scanPeriod.attr("title", strings.text("card.aboutScan")));
      this.element.append(
        create("controls", "fieldset")
          .attr("aria-label", strings.text("card.all"))
          .append(
            all,
            homeAllRow(card, strings, sender, showError),
            create("buttons", "label").append(caption(strings.text("card.speed")), percent),
          ),
        this.axes.map(({ element }) => element),
        this.trace.element,
      );
    }
    this.switches = card.forced && new Switches(card.forced, strings, sender);
    this.element.append(this.switches?.element ?? [], new RecordView(card.id, strings).element);
  }

  show(card: CardView): void {
    card.axes.forEach(({ status }, index) => this.axes[index]?.show(status));
    const scan = card.axes[0]?.status.scan;
    this.scanPeriod.attr("data-slow", String(Boolean(scan?.warning)));
    setText(this.scanPeriod, scan ? this.strings.text("card.scan", { period: scan.period }) : "");
    this.trace?.add(card);
    if (card.forced) this.switches?.show(card.forced);
  }

  close(): void {
    this.trace?.close();
    this.element.remove();
  }
}
