// Previews the form's program as the deployed card plans it, and shows the first line with an error.
import type { PathReport } from "../../../lib/contract/requests/path";
import type { Form } from "../../shared/editor/form";
import { pickerButtons } from "../../shared/editor/picker";
import { button, create, problemLine, rounded } from "../../shared/editor/row";
import { askRuntime } from "../../shared/editor/runtime";
import { textOf } from "../../shared/editor/values";
import { spec } from "../spec";
import { plot } from "./plot";

type PathForm = Form<typeof spec.fields>;

const TYPING_PAUSE_MS = 300;
const MAX_QUOTE_LENGTH = 200;
const FIELD_NAMES = Object.keys(spec.fields) as (keyof typeof spec.fields)[];
const NOT_READY = ["NOT_ENABLED", "NOT_HOMED", "AXIS_FAULT"];

function planesOf(axes: readonly string[]): string[][] {
  const pairs = axes.flatMap((across, at) => axes.slice(at + 1).map((up) => [across, up]));
  return pairs.length > 0 ? pairs : [[...axes]];
}

/** Where a line of the program lies in its text. Lines count from 1. */
function spanOf(program: string, line: number): { start: number; text: string } {
  const lines = program.split(/\r\n|\r|\n/);
  const start = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0);
  return { start, text: lines[line - 1] ?? "" };
}

class Drawing {
  readonly element = create("drawing");
  private plane = "";
  private lastInputs = "";
  private typingTimer: number | undefined;
  private request = new AbortController();

  constructor(private readonly form: PathForm) {}

  update(): void {
    const { form } = this;
    const inputs = JSON.stringify([form.cardId, form.values, form.isValid, form.isDynamic("program")]);
    if (inputs === this.lastInputs) return;
    this.lastInputs = inputs;
    this.cancel();
    if (form.isValid && form.value("program") !== undefined) {
      this.element.addClass("m114-outdated");
      this.typingTimer = window.setTimeout(() => this.requestReport(), TYPING_PAUSE_MS);
    } else
      this.show(create("hint").text(form.isDynamic("program") ? form.strings.text("drawing.later") : ""));
  }

  cancel(): void {
    clearTimeout(this.typingTimer);
    this.request.abort();
  }

  private requestReport(): void {
    const { cardId: card, values, strings } = this.form;
    this.cancel();
    const { signal } = (this.request = new AbortController());
    const again = button(strings.text("drawing.again")).on("click", () => this.requestReport());
    const retry = create("picker").append(again);
    const explain = (cause: string): void =>
      this.show(create("hint").text(strings.text("drawing.undrawn", { cause })), retry);
    askRuntime("path", { card, values }, strings, { signal }).then(
      (answer) => ("undrawn" in answer ? explain(answer.undrawn) : this.draw(answer)),
      ({ message }: Error) => signal.aborted || explain(message),
    );
  }

  private show(...content: (JQuery | SVGElement)[]): void {
    this.element.removeClass("m114-outdated").empty();
    for (const item of content) this.element.append(item);
  }

  private draw(report: PathReport): void {
    const { strings } = this.form;
    const planes = planesOf(Object.keys(report.bounds));
    const plane = planes.find((axes) => axes.join() === this.plane) ?? planes[0] ?? [];
    const picture = plot(report.outline, plane, report.fault?.line || -1);
    picture.setAttribute("aria-label", strings.text("drawing.label"));
    const buttons = planes.flatMap((axes) =>
      pickerButtons([{ value: "shown", label: axes.join(" ") }], axes === plane ? "shown" : "", false, () => {
        this.plane = axes.join();
        this.draw(report);
      }),
    );
    this.show(
      ...this.fault(report),
      ...(report.warnings ?? []).map(({ message }) => create("warning").text(message)),
      picture,
      create("picker").append(planes.length > 1 ? buttons : []),
      create("hint").text(this.summary(report)),
    );
  }

  private summary({ bounds, length, estimatedTime, fault }: PathReport): string {
    const { form } = this;
    const { strings } = form;
    const ranges = Object.entries(bounds).map(([axis, { min, max }]) =>
      strings.text("drawing.range", { axis, min: rounded(min), max: rounded(max) }),
    );
    const seconds = (estimatedTime / 1000).toFixed(1);
    return [
      `${ranges.join(", ")}.`,
      fault?.line ? "" : strings.text("drawing.summary", { length: rounded(length), seconds }),
      FIELD_NAMES.some((name) => form.isDynamic(name)) ? strings.text("drawing.partly") : "",
    ].join(" ");
  }

  private fault({ fault }: PathReport): JQuery[] {
    const { form } = this;
    if (!fault) return [];
    if (fault.line === 0 && NOT_READY.includes(fault.code)) {
      return [create("hint").text(`${form.strings.text("drawing.notReady")} ${fault.message}`)];
    }
    const problem = problemLine().text(fault.message);
    if (fault.line === 0 || form.value("format") !== "gcode") return [problem];
    const { start, text } = spanOf(textOf(form.value("program")), fault.line);
    const goTo = button(form.strings.text("drawing.showLine", { line: fault.line })).on("click", () => {
      const [box] = form.row("program").below.find("textarea");
      if (!box) return;
      box.focus();
      box.setSelectionRange(start, start + text.length);
      box.scrollTop =
        (box.scrollHeight * (fault.line - 1)) / box.value.split("\n").length - box.clientHeight / 2;
    });
    return [
      problem,
      create("picker").append(goTo, create("faulty-line", "code").text(text.slice(0, MAX_QUOTE_LENGTH))),
    ];
  }
}

export function addDrawing(form: PathForm): void {
  const drawing = new Drawing(form);
  form.row("program").element.append(drawing.element);
  form.onChange(() => drawing.update());
  form.onClose(() => drawing.cancel());
}
