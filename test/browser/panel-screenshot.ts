// Pictures the operator panel at work: `npm run screenshot:panel -- FOLDER`.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { launchBrowser } from "../support/browser";
import { NodeRedProcess } from "../support/node-red-process";
import { PanelPage, panelFlow, PHONE, TABLET } from "../support/panel-page";

const DARK = {
  surface: "#1c2733",
  primary: "#4ba3f5",
  bgPage: "#0f151c",
  groupBg: "#1a222c",
  groupOutline: "#2c3846",
};

async function picture(folder: string): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const browser = await launchBrowser();
  const red = await NodeRedProcess.start({ dashboard: true });
  try {
    for (const [theme, colors] of Object.entries({ light: undefined, dark: DARK })) {
      const flow = panelFlow({ watchdog: 60_000 }, { PATIENCE: 60_000 });
      await red.deploy(flow.map((node) => (node.type === "ui-theme" && colors ? { ...node, colors } : node)));
      const tablet = await PanelPage.open(browser, red.url, TABLET);
      const phone = await PanelPage.open(browser, red.url, PHONE);
      await tablet.phase("ready");
      if (!colors) await tablet.prepare();
      if (colors) await tablet.upload("too-wide.nc", "G21 G90\nG1 X100 Y20 F600\nG1 X400 Y90\n");
      else await tablet.button("Start").click();
      await tablet.page.getByText(colors ? "Faulty" : "line 17").waitFor({ timeout: 60_000 });
      await tablet.page.screenshot({ path: join(folder, `tablet-${theme}.png`) });
      await phone.page.screenshot({ path: join(folder, `phone-${theme}.png`), fullPage: true });
      await tablet.button("STOP").click();
      await tablet.page.getByText("A stop was given.").waitFor();
      await tablet.page.screenshot({ path: join(folder, `stopped-${theme}.png`) });
      await tablet.button("Reset").click();
      await tablet.page.getByText("Stopped: press Reset").waitFor({ state: "hidden" });
      await Promise.all([tablet.page.close(), phone.page.close()]);
    }
  } finally {
    await Promise.all([browser.close(), red.stop()]);
  }
}

void picture(process.argv[2] ?? ".");
