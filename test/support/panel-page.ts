// The operator panel in a browser, on a Node-RED of its own.
import type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";
import { PANEL_PATH } from "../../flows/panel/flow";
import { readExample } from "../../scripts/examples";

export const TABLET = { viewport: { width: 1280, height: 800 }, hasTouch: true };
export const PHONE = { viewport: { width: 375, height: 740 }, hasTouch: true, isMobile: true };

/** The example, with settings for its card and properties for every widget. */
export function panelFlow(card = {}, properties: Record<string, number> = {}) {
  const env = Object.entries(properties).map(([name, value]) => ({
    name,
    value: String(value),
    type: "num",
  }));
  return readExample("operator-panel.json").map((node) => {
    if (node.type === "m114-card") return { ...node, ...card };
    return node.type.startsWith("subflow:") ? { ...node, env: [...node.env, ...env] } : node;
  });
}

export class PanelPage {
  /** Uncaught exceptions, and those that Vue caught. */
  readonly errors: string[] = [];

  private constructor(readonly page: Page) {
    page.on("pageerror", (error) => this.errors.push(error.stack ?? error.message));
    page.on("console", (message) => {
      if (message.text().startsWith("errorCaptured")) this.errors.push(message.text());
    });
  }

  static async open(
    browser: Browser,
    url: string,
    device: BrowserContextOptions = TABLET,
  ): Promise<PanelPage> {
    const panel = new PanelPage(await browser.newPage({ ...device, serviceWorkers: "block" }));
    await panel.page.goto(new URL(PANEL_PATH, url).href);
    await panel.live();
    return panel;
  }

  button(name: string, within = "body"): Locator {
    return this.page.locator(within).getByRole("button", { name, exact: true });
  }

  /** Waits until every widget has fresh data. */
  async live(): Promise<void> {
    await this.page.waitForFunction(
      () => document.querySelector(".m114-readout") && !document.querySelector(".m114-stale"),
    );
  }

  async allAxesShow(state: string): Promise<void> {
    await this.page.locator(".m114-state", { hasText: state }).nth(2).waitFor();
  }

  async prepare(): Promise<void> {
    await this.button("Enable").click();
    await this.page
      .locator(".m114-state", { hasText: /ready|not homed/ })
      .nth(2)
      .waitFor();
    await this.button("Home").click();
    await this.allAxesShow("ready");
  }

  /** Puts the mouse down on a button, and leaves it there. */
  async hold(name: string): Promise<void> {
    await this.page.locator("button:enabled", { hasText: name }).hover();
    await this.page.mouse.down();
  }

  async phase(phase: string): Promise<void> {
    await this.page.locator(`.m114-program[data-phase="${phase}"]`).waitFor();
  }

  async upload(name: string, text: string): Promise<void> {
    const [chooser] = await Promise.all([
      this.page.waitForEvent("filechooser"),
      this.button("Open…").click(),
    ]);
    await chooser.setFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
  }
}
