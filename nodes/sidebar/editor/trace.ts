// The position and speed of one axis over the last half minute.
import uPlot from "uplot";
import { button, collapsible, create, positionText, rounded } from "../../shared/editor/row";
import type { Strings } from "../../shared/editor/strings";
import type { CardView, ShownSettings } from "../api";

const WINDOW_S = 30;
const MIN_WINDOW_S = 5;
/** No line is drawn between readings that are further apart than this. */
const GAP_S = 1.5;
const HEIGHT = 160;

interface Sample {
  /** In seconds. */
  time: number;
  /** In the order of the card's axes. Empty for a gap. */
  axes: { position: number; speed: number }[];
}

export class Trace {
  readonly element: JQuery;
  private readonly axisSelect = $("<select>");
  private readonly pause: JQuery;
  private readonly container = create("chart");
  private readonly resizeObserver = new ResizeObserver(() => this.draw());
  private samples: Sample[] = [];
  /** What stays on the chart while it is paused. */
  private frozen: Sample[] | undefined;
  private chart: uPlot | undefined;

  constructor(
    private readonly axes: readonly ShownSettings[],
    private readonly strings: Strings,
  ) {
    this.axisSelect
      .attr("aria-label", strings.text("trace.axis"))
      .append(axes.map(({ name }, index) => new Option(name, String(index))))
      .on("change", () => {
        this.destroyChart();
        this.draw();
      });
    this.pause = button(strings.text("trace.pause"))
      .addClass("toggle")
      .on("click", () => {
        this.frozen = this.frozen ? undefined : [...this.samples];
        this.pause.toggleClass("selected", !!this.frozen).attr("aria-pressed", String(!!this.frozen));
        this.draw();
      });
    this.element = collapsible(strings.text("trace.title"))
      .append(create("buttons").append(this.axisSelect, this.pause), this.container)
      .on("toggle", () => this.draw());
    for (const container of this.container) this.resizeObserver.observe(container);
  }

  add({ stamp, axes }: CardView): void {
    const time = stamp.time / 1000;
    const last = this.samples.at(-1)?.time ?? -Infinity;
    if (time <= last) return;
    this.samples = this.samples.filter((sample) => sample.time >= time - WINDOW_S);
    if (this.samples.length > 0 && time - last > GAP_S)
      this.samples.push({ time: last + GAP_S / 2, axes: [] });
    this.samples.push({ time, axes: axes.map(({ status: { position, speed } }) => ({ position, speed })) });
    if (!this.frozen) this.draw();
  }

  close(): void {
    this.resizeObserver.disconnect();
    this.destroyChart();
  }

  private destroyChart(): void {
    this.chart?.destroy();
    this.chart = undefined;
  }

  private draw(): void {
    const index = Number(this.axisSelect.val());
    const [container, axis] = [this.container[0], this.axes[index]];
    if (!this.element.prop("open") || !container?.clientWidth || !axis) return;
    const samples = this.frozen ?? this.samples;
    const newest = samples.at(-1)?.time ?? 0;
    const width = container.clientWidth;
    this.chart ??= new uPlot({ ...this.options(axis, container), width, height: HEIGHT }, [], container);
    if (this.chart.width !== width) this.chart.setSize({ width, height: HEIGHT });
    this.chart.setData([
      samples.map(({ time }) => time - newest),
      samples.map(({ axes }) => axes[index]?.position ?? null),
      samples.map(({ axes }) => axes[index]?.speed ?? null),
    ]);
  }

  private options(
    { unit, pulsesPerUnit }: ShownSettings,
    container: Element,
  ): Omit<uPlot.Options, "width" | "height"> {
    const { strings } = this;
    // Looked up at each drawing, since a canvas does not follow a change of theme.
    const colour = (name: string) => (): string =>
      getComputedStyle(container).getPropertyValue(`--red-ui-${name}`);
    const [blue, green] = [colour("node-status-colors-blue"), colour("node-status-colors-green")];
    const lines = { stroke: colour("secondary-border-color"), width: 1 };
    const axisStyle = { font: "10px sans-serif", gap: 3, grid: lines, ticks: { show: false } };
    const values = (_chart: uPlot, marks: number[]): string[] => marks.map(rounded);
    const size = (_chart: uPlot, texts: string[] | null): number =>
      8 + 6 * Math.max(2, ...(texts ?? []).map(({ length }) => length));
    const shown = (format: (value: number) => string) => (_chart: uPlot, value: number | null) =>
      value === null ? "" : format(value);
    return {
      padding: [8, 0, 0, 0],
      cursor: { drag: { x: false, y: false }, y: false },
      scales: {
        x: { time: false, range: (_chart, oldest) => [Math.min(oldest, -MIN_WINDOW_S), 0] },
        speed: { range: (_chart, _min, max) => [0, 1.1 * max || 1] },
      },
      axes: [
        {
          ...axisStyle,
          size: 18,
          space: 40,
          stroke: colour("secondary-text-color"),
          values: (_chart, marks) => marks.map((mark) => `${mark} s`),
        },
        { ...axisStyle, size, values, stroke: blue },
        { ...axisStyle, size, values, stroke: green, scale: "speed", side: 1, grid: { show: false } },
      ],
      series: [
        { class: "m114-time-series" },
        {
          label: strings.text("trace.position", { unit }),
          stroke: blue,
          width: 2,
          points: { show: false },
          value: shown((value) => positionText(value, pulsesPerUnit)),
        },
        {
          label: strings.text("trace.speed", { unit }),
          stroke: green,
          points: { show: false },
          scale: "speed",
          value: shown(rounded),
        },
      ],
    };
  }
}
