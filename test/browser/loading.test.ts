// The forms' code comes in the plugin's HTML, and each node's HTML only registers its type from there.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { manifest, NODES, ROOT } from "../../scripts/manifest";
import { launchBrowser } from "../support/browser";
import { EditorPage, GANTRY, TAB } from "../support/editor-page";
import { NodeRedProcess } from "../support/node-red-process";

const TYPES = NODES.map(({ type }) => type);
const MOVE = {
  id: "move",
  type: "m114-move",
  z: TAB.id,
  x: 200,
  y: 60,
  card: GANTRY.id,
  axis: "x",
  position: 5,
};
// The bcrypt hash of "secret".
const password = "$2b$04$DYOefmbqyiVejIegj4Rnz.0g2.VEoBDwMpR925ruR98LxRIzQKdJO";
const settings = {
  editorTheme: { palette: { catalogues: [] } },
  httpAdminRoot: "/admin",
  adminAuth: { type: "credentials", users: [{ username: "admin", password, permissions: "*" }] },
};

describe("the editor's code, with adminAuth and under /admin", () => {
  let browser, red, folder, token, editor: EditorPage;

  async function api(method: string, path: string, body?: object) {
    const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
    const response = await fetch(red.url + path, { method, headers, body: JSON.stringify(body) });
    assert.ok(response.ok, red.log);
    return response.text();
  }
  const open = async () => (editor = await EditorPage.open(browser, `${red.url}?access_token=${token}`));
  const untilRegistered = (types: string[]) =>
    editor.page.waitForFunction((types) => types.every((type) => RED.nodes.getType(type)), types);

  async function assertWorks() {
    await editor.add(GANTRY, MOVE);
    await editor.edit(MOVE.id);
    // One label from the template, one from the shared strings, and one from the node's own.
    const labels = await editor.tray.locator(".m114-row > label").allTextContents();
    for (const label of ["Card", "Speed", "Position"]) assert.ok(labels.includes(label), labels.join());
    await editor.close("cancel");
    await editor.page.evaluate(() => RED.actions.invoke("m114:show-sidebar"));
    await editor.page.locator(".m114-stop", { hasText: /stop all/i }).waitFor();
    assert.deepEqual(editor.errors, []);
  }

  before(async () => {
    // A copy that npm only has to link. In this folder, it finds the project's node_modules.
    mkdirSync(join(ROOT, ".cache"), { recursive: true });
    folder = mkdtempSync(join(ROOT, ".cache", "package-"));
    cpSync(join(ROOT, "dist"), join(folder, "dist"), { recursive: true });
    const { name, version, "node-red": entries } = manifest;
    writeFileSync(join(folder, "package.json"), JSON.stringify({ name, version, "node-red": entries }));
    browser = await launchBrowser();
    red = await NodeRedProcess.start({ installed: true, settings, flows: [TAB] });
    const login = { client_id: "node-red-editor", grant_type: "password", scope: "", username: "admin" };
    token = JSON.parse(await api("POST", "auth/token", { ...login, password: "secret" })).access_token;
  });
  afterEach(() => editor?.page.close());
  after(async () => {
    await Promise.all([browser?.close(), red?.stop()]);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });

  for (const [last, pattern] of [
    ["the plugin", /\/plugins\/@/],
    ["the nodes", /\/nodes\/@.*\/m114-\w+\?/],
  ] as const) {
    it(`works in an open editor after an install from the palette, with ${last} arriving last`, async () => {
      if (red.log.includes("Installed module")) await api("DELETE", `nodes/${manifest.name}`);
      const { page } = await open();
      await page.route(pattern, (route) => void setTimeout(() => route.continue(), 1000));
      await api("POST", "nodes", { module: folder });
      await untilRegistered(TYPES);
      await assertWorks();
    });
  }

  it("works while other node types are disabled, and adds one that is enabled again", async () => {
    const disabled = ["m114-axis", "m114-stop"];
    for (const type of disabled) await api("PUT", `nodes/${manifest.name}/${type}`, { enabled: false });
    const { page } = await open();
    assert.deepEqual(
      await page.evaluate((types) => types.filter((type) => !RED.nodes.getType(type)), TYPES),
      disabled,
    );
    await assertWorks();
    for (const type of disabled) await api("PUT", `nodes/${manifest.name}/${type}`, { enabled: true });
    await untilRegistered(disabled);
  });

  it("registers the node types before the flows are imported", async () => {
    await api("POST", "flows", [TAB, GANTRY, MOVE]);
    const { page } = await open();
    assert.equal(await page.locator(".red-ui-notification", { hasText: "m114-" }).count(), 0);
    assert.deepEqual(await editor.problemsOf(MOVE.id), []);
    assert.match(await editor.labelOf(MOVE.id), /5 mm/);
  });
});
