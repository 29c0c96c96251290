import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { EditorPage, QUIET_EDITOR, TAB } from "../support/editor-page";
import { routesAt } from "../support/editor-routes";
import { needsCompiler, startNativeRig } from "../support/native/rig";
import { NodeRedProcess } from "../support/node-red-process";
import { editorSession } from "./session";
import { postFromElsewhere } from "./sidebar/foreign-page";
import { forms } from "./sidebar/forms";
import { jogging } from "./sidebar/jogging";
import { openPanel, TABLE } from "./sidebar/panel";

const MARKUP = "<img id=injected src=x onerror=alert(1)>";
const ODD_CARD = {
  id: "odd-card",
  type: "m114-card",
  name: `odd ${MARKUP}`,
  cardNo: 1,
  axes: [{ index: 0, name: `${MARKUP}$t(name)__unit__`, unit: MARKUP }],
};
const BROKEN_CARD = { id: "broken-card", type: "m114-card", name: "broken", cardNo: MARKUP };
const STEP = { axis: "x", mode: "relative", position: 1 };

describe("the sidebar", () => {
  const httpAdminCors = { origin: "*", methods: "GET,PUT,POST,DELETE" };
  const session = editorSession([TABLE, ODD_CARD, BROKEN_CARD], { httpAdminCors });
  const browser = () => session.editor.page.context().browser();

  describe("helps the forms:", () => forms(session));

  it("shows names, units and errors as text", async () => {
    const { page } = session.editor;
    const { bar, press, failure } = await openPanel(page, session.red);
    const [{ name }] = ODD_CARD.axes;
    await bar.getByLabel("Card", { exact: true }).first().selectOption({ label: ODD_CARD.name });
    await press(name, "One step the positive way");
    await failure.getByText(`${name}: `).waitFor();
    for (const fold of ["Trace", "Simulated inputs", "Flight recorder"])
      await bar.getByText(fold, { exact: true }).click();
    await bar.locator(".u-legend").getByText(`Position, ${MARKUP}`).waitFor();
    await bar.locator(".m114-record").getByText(name).first().waitFor();
    assert.equal(await bar.locator("img").count(), 0);

    await bar.locator(".m114-card-choice select").selectOption("broken-card");
    await bar.getByText(`cardNo cannot be "${MARKUP}"`).waitFor();
    assert.equal(await bar.locator("img").count(), 0);
    await bar.locator(".m114-card-choice select").selectOption(TABLE.id);
  });

  it("takes nothing from a page of another origin, with no login and with CORS open to all", async () => {
    const { routes, enable, record } = await openPanel(session.editor.page, session.red);
    await enable();
    const from = (await record()).at(-1).number;
    const bodies = {
      command: () => routes.order("move", STEP),
      stop: () => ({}),
      detect: () => ({}),
      live: () => ({}),
    };
    assert.deepEqual(await postFromElsewhere(browser(), session.red.url, bodies), Array(8).fill(403));
    assert.deepEqual(
      (await record()).filter(({ number, kind }) => number > from && kind === "command"),
      [],
    );
  });

  describe("with adminAuth", () => {
    let red, rig, tab;
    const login = async (username: string) => {
      const body = new URLSearchParams({
        client_id: "node-red-editor",
        grant_type: "password",
        scope: "",
        username,
        password: "secret",
      });
      return (await (await fetch(`${red.url}auth/token`, { method: "POST", body })).json()).access_token;
    };
    const as = async (username: string) => ({ Authorization: `Bearer ${await login(username)}` });

    before(async function () {
      needsCompiler(this);
      // The bcrypt hash of "secret".
      const password = "$2b$04$DYOefmbqyiVejIegj4Rnz.0g2.VEoBDwMpR925ruR98LxRIzQKdJO";
      const rights = { admin: "*", viewer: "read", operator: ["read", "m114.write"] };
      const users = Object.entries(rights).map(([username, permissions]) => ({
        username,
        password,
        permissions,
      }));
      const settings = {
        ...QUIET_EDITOR.settings,
        httpAdminRoot: "/admin",
        adminAuth: { type: "credentials", users },
      };
      rig = await startNativeRig({ cards: [{ cardNo: 3, axes: [] }] });
      red = await NodeRedProcess.start({ settings, flows: [TAB, TABLE] });
    });
    afterEach(() => tab?.page.close());
    after(() => Promise.all([red?.stop(), rig?.close()]));

    it("lets a user with write permission move an axis, but not from another origin", async () => {
      const token = await login("operator");
      const headers = { Authorization: `Bearer ${token}` };
      tab = await EditorPage.open(browser(), `${red.url}?access_token=${token}`);
      const { routes, enable, press, shows } = await openPanel(tab.page, red, headers);
      await enable();
      const bodies = { command: () => routes.order("move", STEP) };
      assert.deepEqual(await postFromElsewhere(browser(), red.url, bodies, headers), [403, 401]);
      await press("x", "One step the negative way");
      await shows("x", "-1.000");
    });

    it("lets an anonymous and a read-only user move nothing, load no library and start no process", async () => {
      const admin = routesAt(red.url, await as("admin"));
      const started = join(rig.folder, "started");
      const nodePath = join(rig.folder, "node");
      writeFileSync(nodePath, `#!/bin/sh\ntouch "${started}"\nexec "${process.execPath}" "$@"\n`, {
        mode: 0o755,
      });
      const search = { library: rig.library, nodePath };
      const record = async () => (await admin.post("record", { card: TABLE.id })).body.entries;
      const before = await record();
      for (const [headers, reading] of [
        [{}, 401],
        [await as("viewer"), 200],
      ]) {
        const { post } = routesAt(red.url, headers);
        const asked = {
          command: await admin.order("move", STEP),
          stop: {},
          detect: search,
          path: { card: TABLE.id, values: { program: "[{}]" } },
        };
        for (const [route, body] of Object.entries(asked))
          assert.equal((await post(route, body)).status, 401, route);
        for (const route of ["live", "record"])
          assert.equal((await post(route, { card: TABLE.id })).status, reading, route);
      }
      assert.equal((await routesAt(red.url, await as("operator")).post("detect", search)).status, 401);
      assert.deepEqual(
        [await record(), await rig.calls({ reads: true }), existsSync(started)],
        [before, [], false],
      );

      assert.deepEqual((await admin.post("detect", search)).body, [
        { cardNo: 3, model: "PCE-M114GM", axes: 4 },
      ]);
      assert.ok(existsSync(started));
    });

    it("shows a read-only user the readings, and no button that works", async () => {
      tab = await EditorPage.open(browser(), `${red.url}?access_token=${await login("viewer")}`);
      const { bar, axis, jogButton, stop, failure, machine } = await openPanel(tab.page, red);
      await bar.getByText("You may only watch").waitFor();
      await axis("x").getByLabel("Drive alarm: not active").waitFor();
      assert.equal(await jogButton.isEnabled(), false);
      assert.equal(await machine.getByRole("button", { name: "Reset" }).isEnabled(), false);
      await stop.click();
      await failure.getByText("Log in as a user with write permission").waitFor();
    });
  });

  describe("on an axis", () => jogging(session));
});
