// The sidebar in a tab, and the card as its routes tell of it.
import type { Page } from "playwright-core";
import type { EditorPage } from "../../support/editor-page";
import { routesAt } from "../../support/editor-routes";
import type { NodeRedProcess } from "../../support/node-red-process";
import { eventually } from "../../support/wait";

export type Session = { red: NodeRedProcess; editor: EditorPage };

const MM = { unit: "mm", pulsesPerUnit: 625, speed: 40 };
export const TABLE = {
  id: "table-card",
  type: "m114-card",
  name: "table",
  axes: [
    { index: 0, name: "x", ...MM, requireHoming: false },
    { index: 1, name: "y", ...MM, min: -2, max: 100 },
  ],
};

export async function openPanel(page: Page, red: NodeRedProcess, headers = {}) {
  await page.evaluate(() => RED.actions.invoke("m114:show-sidebar"));
  const bar = page.locator(".m114-sidebar");
  const routes = routesAt(red.url, headers);
  const axis = (name: string) => bar.getByRole("region", { name, exact: true });
  const untilState = (state: string, place = 0) =>
    eventually(
      async () => (await routes.status(place))?.state === state,
      () => red.log,
    );
  const record = async () => (await routes.post("record", { card: TABLE.id })).body.entries;
  const jogButton = axis("x").getByLabel("Hold to jog the positive way");
  const machine = bar.getByRole("region", { name: `Machine ${TABLE.name}` });
  const machineShows = (state: string) => machine.getByText(state, { exact: true }).waitFor();
  /** A Reset counts only after the stop was seen. */
  async function resetMachine() {
    await machineShows("stopped");
    await machine.getByRole("button", { name: "Reset" }).click();
    await machineShows("idle");
  }
  return {
    machine,
    machineShows,
    resetMachine,
    bar,
    routes,
    axis,
    untilState,
    record,
    jogButton,
    stop: bar.getByRole("button", { name: "Stop all axes" }),
    failure: bar.locator(".m114-failure-text"),
    press: (name: string, label: string) =>
      axis(name).getByRole("button", { name: label, exact: true }).click(),
    shows: (name: string, text: string) => axis(name).getByText(text, { exact: true }).waitFor(),
    async enable() {
      await bar.getByRole("group", { name: "All axes" }).getByText("Enable").click();
      await axis("x").getByText("standstill").waitFor();
    },
    /** Leaves the button down, with x under way. On a busy machine a lease can lapse, so it may press again. */
    async holdJog() {
      await eventually(async () => {
        await page.mouse.up();
        await untilState("standstill");
        await axis("x").getByText("standstill").waitFor();
        await jogButton.hover();
        await page.mouse.down();
        const running = axis("x").getByText("running").waitFor({ timeout: 2000 });
        return (
          (await running.then(
            () => true,
            () => false,
          )) && (await routes.status()).state === "continuous"
        );
      });
    },
  };
}
