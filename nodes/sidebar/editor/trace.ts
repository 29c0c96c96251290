// The position and speed of one axis over the last half minute.
import uPlot from "uplot";
import { button, fold, part, positionText, rounded } from "../../shared/editor/row";
import type { Words } from "../../shared/editor/words";
import type { CardView, ShownSettings } from "../api";

const WINDOW_S = 30;
const LEAST_WINDOW_S = 5;
/** Between readings that are further apart, no line is drawn. */
const GAP_S = 1.5;
const HEIGHT = 160;

interface Sample {
  /** In seconds. */
  time: number;
  /** By the axis's place. A gap has none. */
  axes: { position: number; speed: number }[];
}

export class Trace {
  readonly element: JQuery;
  private readonly choice = $("<select>");
  private readonly pause: JQuery;
  private readonly holder = part("chart");
  private readonly resizes = new ResizeObserver(() => this.draw());
  private samples: Sample[] = [];
  /** What stays on the chart while it is paused. */
  private frozen: Sample[] | undefined;
  private chart: uPlot | undefined;

  constructor(
    private readonly axes: readonly ShownSettings[],
    private readonly words: Words,
  ) {
    this.choice
      .attr("aria-label", words.text("trace.axis"))
      .append(axes.map(({ name }, place) => new Option(name, String(place))))
      .on("change", () => {
        this.dropChart();
        this.draw();
      });
    this.pause = button(words.text("trace.pause"))
      .addClass("toggle")
      .on("click", () => {
        this.frozen = this.frozen ? undefined : [...this.samples];
        this.pause.toggleClass("selected", !!this.frozen).attr("aria-pressed", String(!!this.frozen));
        this.draw();
      });
    this.element = fold(words.text("trace.title"))
      .append(part("buttons").append(this.choice, this.pause), this.holder)
      .on("toggle", () => this.draw());
    for (const holder of this.holder) this.resizes.observe(holder);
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
    this.resizes.disconnect();
    this.dropChart();
  }

  private dropChart(): void {
    this.chart?.destroy();
    this.chart = undefined;
  }

  private draw(): void {
    const place = Number(this.choice.val());
    const [holder, axis] = [this.holder[0], this.axes[place]];
    if (!this.element.prop("open") || !holder?.clientWidth || !axis) return;
    const samples = this.frozen ?? this.samples;
    const newest = samples.at(-1)?.time ?? 0;
    const width = holder.clientWidth;
    this.chart ??= new uPlot({ ...this.options(axis, holder), width, height: HEIGHT }, [], holder);
    if (this.chart.width !== width) this.chart.setSize({ width, height: HEIGHT });
    this.chart.setData([
      samples.map(({ time }) => time - newest),
      samples.map(({ axes }) => axes[place]?.position ?? null),
      samples.map(({ axes }) => axes[place]?.speed ?? null),
    ]);
  }

  private options(
    { unit, pulsesPerUnit }: ShownSettings,
    holder: Element,
  ): Omit<uPlot.Options, "width" | "height"> {
    const { words } = this;
    // Looked up at each drawing, since a canvas does not follow a change of theme.
    const colour = (name: string) => (): string =>
      getComputedStyle(holder).getPropertyValue(`--red-ui-${name}`);
    const [blue, green] = [colour("node-status-colors-blue"), colour("node-status-colors-green")];
    const lines = { stroke: colour("secondary-border-color"), width: 1 };
    const ruler = { font: "10px sans-serif", gap: 3, grid: lines, ticks: { show: false } };
    const values = (_chart: uPlot, marks: number[]): string[] => marks.map(rounded);
    const size = (_chart: uPlot, texts: string[] | null): number =>
      8 + 6 * Math.max(2, ...(texts ?? []).map(({ length }) => length));
    const shown = (format: (value: number) => string) => (_chart: uPlot, value: number | null) =>
      value === null ? "" : format(value);
    return {
      padding: [8, 0, 0, 0],
      cursor: { drag: { x: false, y: false }, y: false },
      scales: {
        x: { time: false, range: (_chart, oldest) => [Math.min(oldest, -LEAST_WINDOW_S), 0] },
        speed: { range: (_chart, _min, max) => [0, 1.1 * max || 1] },
      },
      axes: [
        {
          ...ruler,
          size: 18,
          space: 40,
          stroke: colour("secondary-text-color"),
          values: (_chart, marks) => marks.map((mark) => `${mark} s`),
        },
        { ...ruler, size, values, stroke: blue },
        { ...ruler, size, values, stroke: green, scale: "speed", side: 1, grid: { show: false } },
      ],
      series: [
        { class: "m114-time-series" },
        {
          label: words.text("trace.position", { unit }),
          stroke: blue,
          width: 2,
          points: { show: false },
          value: shown((value) => positionText(value, pulsesPerUnit)),
        },
        {
          label: words.text("trace.speed", { unit }),
          stroke: green,
          points: { show: false },
          scale: "speed",
          value: shown(rounded),
        },
      ],
    };
  }
}
