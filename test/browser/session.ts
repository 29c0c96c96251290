// One Node-RED and one browser tab for the tests of a `describe`.
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launchBrowser } from "../support/browser";
import { EditorPage, QUIET_EDITOR, TAB } from "../support/editor-page";
import { NodeRedProcess } from "../support/node-red-process";

/** Its properties are there once the tests run. */
export function editorSession(
  flows: unknown[] = [],
  settings = {},
  options = {},
): { red: NodeRedProcess; editor: EditorPage } {
  const session = { red: undefined, editor: undefined };
  let browser;
  const openTab = async () => (session.editor = await EditorPage.open(browser, session.red.url));

  before(async () => {
    browser = await launchBrowser();
    session.red = await NodeRedProcess.start({
      ...options,
      settings: { ...QUIET_EDITOR.settings, ...settings },
      flows: [TAB, ...flows],
    });
    await openTab();
  });
  afterEach(async function () {
    const { errors, page } = session.editor;
    const logged = errors.splice(0);
    if (this.currentTest.state === "failed") {
      const path = join(tmpdir(), `m114-failure-${Date.now()}.png`);
      await page.screenshot({ path });
      console.log(`The page at the failure: ${path}`);
      // Its form may still be open.
      await page.close().then(openTab);
    }
    // This fails the one test. A hook that threw would skip all that follow.
    if (logged.length > 0)
      this.test.error(new Error(`The browser logged:\n${[...new Set(logged)].join("\n")}`));
  });
  after(() => Promise.all([browser?.close(), session.red?.stop()]));
  return session;
}
