// The current recipe's points, with Go and Teach.
import { isNameOf } from "../../../lib/contract/axis-keys";
import { integer, text } from "../../../lib/contract/fields";
import { placeCount, type Coordinates } from "../../../lib/store/grid";
import { keyOf } from "../../../lib/store/names";
import type { Grid, Point } from "../../../lib/store/recipe-format";
import { button, collapsible, create, positionText, problemLine } from "../../shared/editor/row";
import { textOf } from "../../shared/editor/values";
import type { CardView, RecipeView, ShownSettings } from "../api";
import { manualSpeed } from "./axis-view";
import { NameFilter } from "./name-filter";
import type { Services } from "./services";
import { caption, readInput, textInput } from "./widgets";

/** A recipe may have thousands of points. The filter finds the others. */
const MAX_ROWS = 100;

export class PointList {
  readonly element: JQuery;
  private readonly axes: readonly ShownSettings[];
  private readonly lift = $("<select>");
  private readonly trouble = problemLine();
  private readonly rows = create("long-list");
  private readonly filter: NameFilter;
  private recipe: RecipeView = { revision: "", points: [], grids: [] };

  constructor(
    { machineAxes = [], defaultLift = "" }: CardView,
    private readonly services: Services,
    private readonly speedFactor: () => number,
  ) {
    const { strings } = services;
    this.axes = machineAxes;
    this.filter = new NameFilter(strings.text("recipe.filter"), strings, () => this.showRows());
    this.element = collapsible(strings.text("recipe.title")).append(
      this.trouble,
      this.liftRow(defaultLift),
      this.filter.element,
      this.rows,
      create("controls", "fieldset").append(this.newPointRows()),
    );
  }

  get revision(): string {
    return this.recipe.revision;
  }

  show(recipe: RecipeView): void {
    const { name, points, trouble = "" } = recipe;
    const { strings } = this.services;
    if (this.revision === "") this.element.prop("open", points.length > 0);
    this.recipe = recipe;
    const title =
      name === undefined ? strings.text("recipe.title") : strings.text("recipe.titleWithName", { name });
    this.element.attr("data-broken", String(trouble !== ""));
    this.element.children("summary").text(trouble ? `${title} ⚠` : title);
    this.trouble.text(trouble);
    this.filter.element.prop("hidden", points.length === 0);
    this.showRows();
  }

  /** A lift is chosen at first, since the way without one may lead through the work. */
  private liftRow(defaultLift: string): JQuery {
    const { strings } = this.services;
    const lifts = this.axes.filter(({ safePosition }) => safePosition !== undefined);
    const optionFor = ({ name, safePosition, unit }: ShownSettings): HTMLOptionElement =>
      new Option(strings.text("recipe.liftTo", { name, safePosition, unit }), name);
    this.lift.append(lifts.map(optionFor), new Option(strings.text("recipe.noLift"), "")).val(defaultLift);
    return create("buttons", "label").append(caption(strings.text("recipe.lift")), this.lift);
  }

  private showRows(): void {
    const { points, grids } = this.recipe;
    const all = [...points, ...grids];
    const shown = all.filter(({ name }) => this.filter.matches(name)).slice(0, MAX_ROWS);
    this.filter.showCount(shown.length, all.length);
    this.rows
      .empty()
      .append(shown.map((one) => ("coordinates" in one ? this.pointRow(one) : this.gridRow(one))));
  }

  private row(name: string, about: string, controls: JQuery[]): JQuery {
    return create("point")
      .attr({ role: "group", "aria-label": name })
      .append(
        create("point-text").append($("<b>").text(name), create("coordinates").text(about)),
        create("controls", "fieldset").append(controls),
      );
  }

  private pointRow(point: Point): JQuery {
    const { strings } = this.services;
    return this.row(point.name, this.describe(point.coordinates), [
      button(strings.text("recipe.teach")).on("click", () => this.teach(point.name)),
      button(strings.text("axis.go")).on("click", () => this.go(point.name, point)),
    ]);
  }

  private gridRow({ name, corners, count }: Grid): JQuery {
    const { strings, showError } = this.services;
    const last = placeCount(count) - 1;
    const place = textInput(strings.text("recipe.place")).attr("inputmode", "numeric").val(0);
    const go = button(strings.text("axis.go")).on("click", () => {
      const index = readInput(integer({ min: 0, max: last }), place, showError, name);
      if (index !== undefined) this.go(name, this.findPoint(corners[0] ?? ""), index);
    });
    return this.row(name, strings.text("recipe.grid", { last }), [place, go]);
  }

  private newPointRows(): JQuery[] {
    const { strings, showError } = this.services;
    const label = strings.text("recipe.newName");
    const name = textInput(label).attr("placeholder", label);
    const boxes = this.axes.map((axis) => ({ axis, box: $('<input type="checkbox" checked>') }));
    const teach = button(strings.text("recipe.teach")).on("click", () => {
      const axis = boxes.filter(({ box }) => box.prop("checked")).map((one) => one.axis.name);
      if (axis.length === 0) return showError(strings.text("recipe.noAxis"));
      const point = readInput(text(), name, showError);
      if (point !== undefined) this.teach(point, axis);
    });
    return [
      create("buttons").addClass("m114-new-point").append(name, teach),
      create("point-axes").append(boxes.map(({ axis, box }) => $("<label>").text(axis.name).prepend(box))),
    ];
  }

  private findPoint(name: string): Point | undefined {
    return this.recipe.points.find((point) => keyOf(point.name) === keyOf(name));
  }

  private describe(coordinates: Coordinates): string {
    const describeOne = ([name, position]: [string, number]): string => {
      const axis = this.axes.find((one) => isNameOf(one, name));
      return `${name}\u00a0${axis ? Number(positionText(position, axis.pulsesPerUnit)) : position}`;
    };
    return Object.entries(coordinates).map(describeOne).join(", ");
  }

  /** `sample` has the axes that will move. They all get the speed of the slowest. */
  private go(point: string, sample: Point | undefined, index?: number): void {
    const lift = textOf(this.lift.val());
    const names = [lift, ...Object.keys(sample?.coordinates ?? {})];
    const moved = this.axes.filter((axis) => names.some((name) => isNameOf(axis, name)));
    const speeds = (moved.length > 0 ? moved : this.axes).map((axis) =>
      manualSpeed(axis, this.speedFactor()),
    );
    const { revision } = this;
    this.services.sender.send("goToPoint", { point, index, lift, speed: Math.min(...speeds), revision });
  }

  private teach(point: string, axis?: string[]): void {
    const { sender, strings, question } = this.services;
    const { revision } = this;
    const send = (): void => sender.send("teachPoint", { point, axis, revision });
    const old = this.findPoint(point);
    if (!old) return send();
    const values = { name: old.name, recipe: this.recipe.name, coordinates: this.describe(old.coordinates) };
    question.ask(strings.text("recipe.question", values), strings.text("recipe.answer"), send);
  }
}
