// The sidebar's panel for one card. It is rebuilt when the card's axes or names change.
import { create } from "../../shared/editor/row";
import type { CardView } from "../api";
import { AxisView, servoButtons } from "./axis-view";
import { homeAllRow } from "./home-all";
import { PointList } from "./point-list";
import { RecordView } from "./record-view";
import type { Services } from "./services";
import { SignalList } from "./signal-list";
import { Switches } from "./switches";
import { Trace } from "./trace";
import { caption, setText } from "./widgets";

const PERCENTS = [1, 5, 10, 25, 50, 100];
const DEFAULT_PERCENT = 10;

/** The panel must be rebuilt when this key changes. */
export function layoutOf({
  id,
  axes,
  machineAxes,
  homingOrder,
  defaultLift,
  signals,
  forced,
}: CardView): string {
  const names = signals?.map(({ name, kind, isKept }) => [name, kind, isKept]);
  return JSON.stringify([
    id,
    axes.map(({ settings }) => settings),
    machineAxes,
    homingOrder,
    defaultLift,
    names,
    forced?.inputs.length,
  ]);
}

export class CardPanel {
  readonly element = create("card-panel");
  readonly layout: string;
  readonly points: PointList | undefined;
  private readonly scanPeriod = create("scan-period", "span");
  private readonly axes: AxisView[];
  private readonly trace: Trace | undefined;
  private readonly signals: SignalList | undefined;
  private readonly switches: Switches | undefined;

  constructor(
    card: CardView,
    private readonly services: Services,
  ) {
    const { strings, sender } = services;
    this.layout = layoutOf(card);
    const settings = card.axes.map((axis) => axis.settings);
    const percent = $("<select>")
      .append(PERCENTS.map((value) => new Option(strings.text("card.percent", { value }), String(value))))
      .val(DEFAULT_PERCENT);
    const speedFactor = (): number => Number(percent.val()) / 100;
    this.axes = settings.map((axis) => new AxisView(axis, services, speedFactor));
    if (settings.length > 0) {
      this.points = new PointList(card, services, speedFactor);
      this.trace = new Trace(settings, strings);
      const all = servoButtons(["all"], ["enable", "disable"], strings, sender)
        .prepend(caption(strings.text("card.all")))
        .append(this.scanPeriod.attr("title", strings.text("card.aboutScan")));
      this.element.append(
        create("controls", "fieldset")
          .attr("aria-label", strings.text("card.all"))
          .append(
            all,
            homeAllRow(card, services),
            create("buttons", "label").append(caption(strings.text("card.speed")), percent),
          ),
        this.axes.map(({ element }) => element),
      );
    }
    if (card.signals?.length)
      this.signals = new SignalList(card.signals, card.forced !== undefined, services);
    this.switches = card.forced && new Switches(card.forced, strings, sender);
    this.element.append(
      this.signals?.element ?? [],
      this.points?.element ?? [],
      this.trace?.element ?? [],
      this.switches?.element ?? [],
      new RecordView(card.id, strings).element,
    );
  }

  show(card: CardView): void {
    card.axes.forEach(({ status }, index) => this.axes[index]?.show(status));
    const scan = card.axes[0]?.status.scan;
    this.scanPeriod.attr("data-slow", String(Boolean(scan?.warning)));
    setText(this.scanPeriod, scan ? this.services.strings.text("card.scan", { period: scan.period }) : "");
    this.signals?.show(card.signals ?? []);
    this.trace?.add(card);
    if (card.forced) this.switches?.show(card.forced);
  }

  close(): void {
    this.trace?.close();
    this.element.remove();
  }
}
