import { CARD_FIELDS } from "../../../lib/contract/card-fields";
import type { Fields } from "../../../lib/contract/fields";
import type { EditorNode, Saved } from "../../shared/editor/red";
import { collapsible, create, problemLine } from "../../shared/editor/row";
import { attempt } from "../../shared/editor/values";
import { Strings } from "../../shared/editor/strings";
import { AxisList } from "./axis-list";
import { DeployCost } from "./deploy-cost";
import { cardDetector } from "./detector";
import { IoTable } from "./io-table";
import { settingsProblem } from "./problems";
import { rowsOf, TableChecks, TABLES, type Table } from "./row-problems";
import { SettingRows } from "./setting-rows";
import { Tabs } from "./tabs";

type Setting = keyof typeof CARD_FIELDS;

/** The card's other settings are in a collapsed section. */
const BASICS: readonly string[] = ["backend", "library", "cardNo", "model"] satisfies Setting[];
const SIMULATOR_ONLY: readonly Setting[] = ["model", "timeScale", "wiring"];
const EDITED = [...Object.keys(CARD_FIELDS), "axes", ...TABLES];

function pick(saved: Saved, names: readonly string[]): Saved {
  return Object.fromEntries(names.map((name) => [name, saved[name]]));
}

export class CardForm {
  private readonly draft: Saved;
  private readonly strings: Strings;
  private readonly rows: SettingRows;
  private readonly tabs = new Tabs(["card", ...TABLES], (name) => name === "card" || this.showTable(name));
  private readonly tables = new Map<Table, IoTable>();
  private readonly problem = problemLine();
  private readonly cost: DeployCost;
  private readonly detector: JQuery;

  constructor(private readonly node: EditorNode) {
    // The checks across the machine must know which card this is, and whether it is enabled.
    const draft = (this.draft = structuredClone(pick(node, [...EDITED, "id", "d", "z"])));
    const strings = (this.strings = new Strings(node));
    const refresh = (): void => this.refreshSettings();
    this.rows = new SettingRows(CARD_FIELDS, draft, strings, refresh);
    this.cost = new DeployCost(draft, strings);

    const form = $(".m114-form.m114-card");
    const page = this.tabs.page("card").append(form.children());
    const more = collapsible(strings.text("card.more"));
    for (const [name, field] of Object.entries<Fields[string]>(CARD_FIELDS)) {
      (BASICS.includes(name) ? page : more).append(this.rows.add(name, field).element);
    }
    this.detector = cardDetector(draft, strings, (cardNo) => this.rows.set("cardNo", String(cardNo)));
    this.rows.row("cardNo")?.element.append(this.detector);
    const list = $("<ol>");
    page.append(more, create("heading").text(strings.text("card.axes")), list);
    const tablePages = TABLES.map((table) => this.tabs.page(table));
    form.append(
      this.tabs.element,
      page,
      tablePages,
      create("footer").append(this.problem, this.cost.element),
    );
    new AxisList(list, draft, this.rows, strings, refresh);
    $("#node-config-input-name").on("input", () => this.refreshProblems());
    this.tabs.select("card");
    refresh();
  }

  save(): void {
    Object.assign(this.node, pick(this.draft, EDITED));
  }

  /** A table is built when its tab is first shown, so that the form opens quickly. */
  private showTable(name: Table): void {
    if (this.tables.has(name)) return;
    const table = new IoTable(name, this.draft, this.strings, () => this.refreshProblems());
    this.tables.set(name, table);
    this.tabs.page(name).append(table.element);
    this.refreshProblems();
  }

  private refreshSettings(): void {
    const backend = attempt(() => CARD_FIELDS.backend.readSetting("backend", this.draft.backend)).value;
    this.rows.refresh({}, backend === "library" ? SIMULATOR_ONLY : []);
    this.detector.prop("hidden", backend !== "library");
    this.cost.refresh();
    this.refreshProblems();
  }

  private refreshProblems(): void {
    const { strings, tabs } = this;
    const card = { ...this.draft, name: $("#node-config-input-name").val() } as Saved;
    const checks = new TableChecks(card, strings);
    const inSettings = settingsProblem(card, strings, checks);
    const problem = inSettings ?? checks.firstProblem() ?? "";
    if (problem !== this.problem.text()) this.problem.text(problem);
    tabs.label("card", strings.text("tab.card"), inSettings !== undefined);
    for (const table of TABLES) {
      const title = strings.text("tab.counted", {
        title: strings.text(`tab.${table}`),
        rows: rowsOf(card[table]).length,
      });
      tabs.label(table, title, checks.problems[table].some(Boolean));
      this.tables.get(table)?.show(checks.problems[table]);
    }
  }
}
