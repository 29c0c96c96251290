import { CARD_FIELDS } from "../../../lib/contract/card-fields";
import type { Fields } from "../../../lib/contract/fields";
import type { EditorNode, Saved } from "../../shared/editor/red";
import { collapsible, create, problemLine } from "../../shared/editor/row";
import { attempt, textOf } from "../../shared/editor/values";
import { Strings } from "../../shared/editor/strings";
import { AxisPanel } from "./axis-panel";
import { cardDetector } from "./detector";
import { isObject, cardProblem } from "./problems";
import { SettingRows } from "./setting-rows";

type Setting = keyof typeof CARD_FIELDS;

/** The card's other settings are in a collapsed section. */
const BASICS: readonly string[] = ["backend", "library", "cardNo", "model"] satisfies Setting[];
const SIMULATOR_ONLY: readonly Setting[] = ["model", "timeScale", "wiring"];
const DEFAULT_NAMES = ["x", "y", "z", "a", "b", "c", "u", "v"];

export class CardForm {
  private readonly draft: Saved;
  private readonly strings: Strings;
  private readonly rows: SettingRows;
  private readonly problem = problemLine();
  private readonly detector: JQuery;
  private panels: AxisPanel[] = [];

  constructor(private readonly node: EditorNode) {
    const names = [...Object.keys(CARD_FIELDS), "axes"];
    this.draft = structuredClone(Object.fromEntries(names.map((name) => [name, node[name]])));
    const strings = (this.strings = new Strings(node));
    this.rows = new SettingRows(CARD_FIELDS, this.draft, strings, () => this.refresh());

    const form = $(".m114-form.m114-card");
    const more = collapsible(strings.text("card.more"));
    for (const [name, field] of Object.entries<Fields[string]>(CARD_FIELDS)) {
      (BASICS.includes(name) ? form : more).append(this.rows.add(name, field).element);
    }
    this.detector = cardDetector(this.draft, strings, (cardNo) => this.rows.set("cardNo", String(cardNo)));
    this.rows.row("cardNo")?.element.append(this.detector);
    const list = $("<ol>");
    form.append(more, create("heading").text(strings.text("card.axes")), list, this.problem);
    this.listAxes(list);
    $("#node-config-input-name").on("input", () => this.refresh());
    this.refresh();
  }

  save(): void {
    Object.assign(this.node, this.draft);
  }

  private listAxes(list: JQuery): void {
    const { axes } = this.draft;
    const saved: unknown[] = Array.isArray(axes) ? axes : [];
    const edited = (): void => {
      this.draft.axes = this.panels.map(({ draft }) => draft);
      this.refresh();
    };
    list.editableList<{ saved?: Saved }>({
      addButton: this.strings.text("card.addAxis"),
      removable: true,
      scrollOnAdd: false,
      addItem: (container, _place, item) => {
        const panel = new AxisPanel(item.saved ?? this.nextAxis(), this.strings, edited);
        this.panels.push(panel);
        $(container).append(panel.element.prop("open", !item.saved || saved.length === 1));
        // The list reports a removal only once the row has faded out, which may be after Done.
        $(container)
          .parent()
          .on("click", ".red-ui-editableList-item-remove", () => {
            this.panels = this.panels.filter((other) => other !== panel);
            edited();
          });
        if (item.saved) panel.refresh();
        else edited();
      },
    });
    for (const axis of saved) list.editableList("addItem", { saved: isObject(axis) ? axis : {} });
  }

  /** The first free index, with its usual name if that is free too. */
  private nextAxis(): Saved {
    const isTaken = (setting: string, value: unknown): boolean =>
      this.panels.some(({ draft }) => textOf(draft[setting]).trim().toLowerCase() === textOf(value));
    let index = 0;
    while (isTaken("index", index)) index++;
    const name = DEFAULT_NAMES[index];
    return name === undefined || isTaken("name", name) ? { index } : { index, name };
  }

  private refresh(): void {
    const { draft, strings } = this;
    const backend = attempt(() => CARD_FIELDS.backend.readSetting("backend", draft.backend)).value;
    this.rows.refresh({}, backend === "library" ? SIMULATOR_ONLY : []);
    this.detector.prop("hidden", backend !== "library");
    for (const panel of this.panels) panel.refresh();
    const name = $("#node-config-input-name").val();
    this.problem.text(cardProblem({ ...draft, name }, strings) ?? "");
  }
}
