// Node-RED's editor in a browser, worked as a user works it.
import type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";
import type { Options } from "./node-red-process";

/** Keeps Node-RED's own notices, and its look-ups on the internet, out of the way. */
export const QUIET_EDITOR: Options = {
  settings: {
    editorTheme: { palette: { catalogues: [] } },
    externalModules: { palette: { allowInstall: false } },
  },
};

export const TAB = { id: "tab", type: "tab", label: "Flow" };

export const GANTRY = {
  // Node-RED takes a name that is also an id for a reference, and then does not start the card.
  id: "gantry-card",
  type: "m114-card",
  name: "gantry",
  axes: ["x", "y", "z"].map((name, index) => ({ index, name, unit: "mm", pulsesPerUnit: 625, speed: 40 })),
};

type Saved = Record<string, unknown>;

export class EditorPage {
  /** Console errors and uncaught exceptions. A missing string is logged as one. */
  readonly errors: string[] = [];

  private constructor(readonly page: Page) {
    page.on("pageerror", (error) => this.errors.push(error.stack ?? error.message));
    page.on("console", (message) => {
      if (message.type() === "error") this.errors.push(`${message.text()} ${message.location().url}`);
    });
  }

  static async open(browser: Browser, url: string, options: BrowserContextOptions = {}): Promise<EditorPage> {
    const page = await browser.newPage({ viewport: { width: 1500, height: 1000 }, ...options });
    const editor = new EditorPage(page);
    page.setDefaultTimeout(30_000);
    await page.goto(url);
    await page.locator(".red-ui-palette-node[data-palette-type='inject']").waitFor();
    await page.locator("#red-ui-loading-progress").waitFor({ state: "hidden" });
    // Trays slide for a quarter of a second, which would be most of these tests' time.
    await page.addStyleTag({ content: ".red-ui-tray { transition: none !important }" });
    return editor;
  }

  /** The form on top. */
  get tray(): Locator {
    return this.page.locator(".red-ui-tray").last();
  }

  /** Adds nodes to the first tab, as an import does. */
  async add(...nodes: Saved[]): Promise<void> {
    await this.page.evaluate((nodes) => {
      const placed = nodes.map((node, place) =>
        RED.nodes.getType(node.type).category === "config"
          ? node
          : { z: RED.workspaces.active(), x: 200, y: 60 + 50 * place, wires: [], ...node },
      );
      RED.nodes.import(placed);
      RED.nodes.dirty(true);
      RED.view.redraw(true, true);
    }, nodes);
  }

  /** The properties that a node has when it comes from the palette. */
  defaultsOf(type: string): Promise<Saved> {
    return this.page.evaluate((type) => {
      const { defaults } = RED.nodes.getType(type);
      return Object.fromEntries(Object.keys(defaults).map((name) => [name, defaults[name].value]));
    }, type);
  }

  /** A node as the flow file would hold it, which is without its credentials. */
  saved(id: string): Promise<Saved> {
    return this.page.evaluate(
      (id) => JSON.parse(JSON.stringify(RED.nodes.convertNode(RED.nodes.node(id), { credentials: false }))),
      id,
    );
  }

  /** What the canvas says is wrong with a node. */
  problemsOf(id: string): Promise<string[]> {
    return this.page.evaluate((id) => {
      const node = RED.nodes.node(id);
      RED.editor.validateNode(node);
      return node.valid ? [] : node.validationErrors;
    }, id);
  }

  labelOf(id: string): Promise<string> {
    return this.page.evaluate((id) => {
      const node = RED.nodes.node(id);
      return node._def.label.call(node);
    }, id);
  }

  async edit(id: string): Promise<void> {
    await this.opening(() =>
      this.page.evaluate((id) => {
        const node = RED.nodes.node(id);
        if (node._def.category === "config") RED.editor.editConfig("", node.type, id);
        else RED.editor.edit(node);
      }, id),
    );
  }

  /** Waits for the form that `action` opens. It is ready once Node-RED has put the focus in it. */
  async opening(action: () => Promise<unknown>): Promise<void> {
    const before = await this.page.evaluateHandle(() => [...document.querySelectorAll(".red-ui-tray")]);
    await action();
    await this.page.waitForFunction((before) => {
      const tray = document.activeElement?.closest(".red-ui-tray");
      return tray && !before.includes(tray);
    }, before);
  }

  async close(button: "ok" | "cancel" = "ok"): Promise<void> {
    const tray = await this.tray.elementHandle();
    await this.tray.locator(`#node-dialog-${button}, #node-config-dialog-${button}`).click();
    await this.page.waitForFunction((tray) => !tray.isConnected, tray);
  }

  /** `within` picks among the rows that each of a card's axes has. */
  row(field: string, within = this.tray): Locator {
    return within.locator(`.m114-row[data-field="${field}"]`);
  }

  async type(field: string, text: string, within?: Locator): Promise<void> {
    await this.row(field, within).locator("input:visible, textarea:visible").fill(text);
  }

  /** Picks from a typed input's list: a choice by its words, or a source such as `msg.`. */
  async choose(field: string, words: string, list: "option" | "type" = "option"): Promise<void> {
    const button = list === "type" ? "type-select" : "option-trigger";
    await this.row(field).locator(`.red-ui-typedInput-${button}`).click();
    await this.page.locator(".red-ui-typedInput-options:visible a", { hasText: words }).first().click();
  }

  async unfold(): Promise<void> {
    await this.tray.locator("details").evaluateAll((folds) => folds.forEach((fold) => (fold.open = true)));
  }
}
