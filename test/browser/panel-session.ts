// One Node-RED with the operator panel, a browser that reaches it through a relay, and a side door to the card.
import assert from "node:assert/strict";
import { launchBrowser } from "../support/browser";
import { NodeRedProcess } from "../support/node-red-process";
import { PanelPage, panelFlow } from "../support/panel-page";
import { Relay } from "../support/relay";
import { eventually } from "../support/wait";

const fromBody = (...fields) =>
  Object.fromEntries(
    fields.flatMap((name) => [
      [name, `payload.${name}`],
      [`${name}Type`, "msg"],
    ]),
  );

function door(kind: string, fields: object, answer = "m114") {
  const steps = [
    { type: "http in", method: "post", url: `/${kind}` },
    { type: `m114-${kind}`, card: "m114.gantry", ...fields },
    { type: "change", rules: [{ t: "set", p: "payload", pt: "msg", to: answer, tot: "msg" }] },
    { type: "http response" },
  ];
  return steps.map((step, place) => ({
    ...step,
    id: kind + place,
    z: "doors",
    wires: [[kind + (place + 1)], [kind + (place + 1)]],
  }));
}

const DOORS = [
  { id: "doors", type: "tab" },
  ...door("status", {}, "payload"),
  ...door("axis", { axis: "all", action: "enable" }),
  ...door("move", { axis: "y", mode: "relative", ...fromBody("position", "speed") }),
  ...door("simulate", { axis: "x", ...fromBody("signal", "value") }),
];

/** So long that neither can end a jog within a test. */
export const PATIENT = { LEASE: 60_000, PATIENCE: 60_000 };

export function panelSession() {
  let browser;
  const session = {
    red: undefined as NodeRedProcess,
    relay: undefined as Relay,
    panel: undefined as PanelPage,

    async deploy(properties, change = (node) => node, type = "full") {
      const flow = panelFlow({ watchdog: 60_000 }, properties).map(change);
      await session.red.deploy([...flow, ...DOORS], type);
    },
    async open() {
      await session.panel?.page.close();
      return (session.panel = await PanelPage.open(browser, `http://127.0.0.1:${session.relay.port}`));
    },
    async ask(kind: string, body = {}) {
      const request = {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        signal: AbortSignal.timeout(30_000),
      };
      return (await fetch(session.red.url + kind, { ...request, body: JSON.stringify(body) })).json();
    },
    /** Gives the status of x once it is in this state. */
    x: (state: string) =>
      eventually(
        async () => {
          const { x } = await session.ask("status");
          return x.state === state && x;
        },
        () => `x never came to be ${state}.`,
      ),
  };

  before(async () => {
    [browser, session.red] = await Promise.all([launchBrowser(), NodeRedProcess.start({ dashboard: true })]);
    session.relay = await Relay.to(Number(new URL(session.red.url).port));
  });
  afterEach(async () => {
    session.relay.mend();
    assert.deepEqual(session.panel?.errors.splice(0) ?? [], []);
    assert.doesNotMatch(session.red.log, /\[error\]/);
  });
  after(async () => {
    session.relay?.close();
    await Promise.all([browser?.close(), session.red?.stop()]);
  });
  return session;
}
