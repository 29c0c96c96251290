// Pictures the sidebar at its usual width and at its narrowest: `npm run screenshot:sidebar -- FOLDER`.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { launchBrowser } from "../../support/browser";
import { EditorPage, QUIET_EDITOR, TAB } from "../../support/editor-page";
import { NodeRedProcess } from "../../support/node-red-process";
import { openPanel } from "./panel";
import { STATION } from "./station";

const RECIPE = {
  points: { first: { x: 40, z: 25 }, last: { x: 100, z: 25 } },
  grids: { tray: { corners: ["first", "last"], count: [4] } },
};

async function picture(folder: string): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const browser = await launchBrowser();
  const red = await NodeRedProcess.start({ ...QUIET_EDITOR, flows: [TAB, STATION] });
  try {
    const recipes = join(red.userDir, "m114", "recipes");
    mkdirSync(recipes, { recursive: true });
    writeFileSync(join(recipes, "default.json"), JSON.stringify(RECIPE));
    const { page } = await EditorPage.open(browser, red.url, { viewport: { width: 1200, height: 1420 } });
    const { bar, enable, shows, routes } = await openPanel(page, red);
    const press = (group: string, name: string) =>
      bar.getByRole("group", { name: group, exact: true }).getByRole("button", { name, exact: true }).click();
    await enable();
    await shows("z", "standstill");
    await bar.getByRole("button", { name: "Home all" }).click();
    await shows("x", "homed");
    await bar.getByText("No cycle is running").waitFor();
    await press("clamp", "On");
    await bar.getByRole("button", { name: "Switch on" }).click();
    await press("first", "Go");
    await shows("z", "25.000");
    await bar.getByText("No cycle is running").waitFor();
    await page.mouse.move(0, 0);
    const sidebar = page.locator("#red-ui-sidebar");
    await sidebar.screenshot({ path: join(folder, "sidebar.png") });
    await sidebar.evaluate((element) => (element.style.width = "180px"));
    await routes.give("simulate", { signal: "slave-offline", slave: 1, value: true });
    await routes.post("stop");
    await bar.getByLabel("pusherOut: unknown").waitFor();
    await bar.getByText("A stop was given").waitFor();
    await press("clamp", "Off");
    await sidebar.screenshot({ path: join(folder, "narrow.png") });
  } finally {
    await Promise.all([browser.close(), red.stop()]);
  }
}

void picture(process.argv[2] ?? ".");
