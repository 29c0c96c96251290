// Drives a Node-RED in another process as a web client would: http in, a node, http response.
import assert from "node:assert/strict";
import { eventually } from "../support/wait";

const ANSWER = "const { m114, payload, error } = msg; msg.payload = { m114, payload, error }; return msg;";

/** Each node gets the address `/<id>`. Events go to the log. */
export function httpFlow(cards: object[], nodes) {
  const onTab = [
    ...nodes.flatMap((node) =>
      node.type === "m114-interrupt"
        ? [{ card: "card", wires: [["event"]], ...node }]
        : [
            { id: `in-${node.id}`, type: "http in", method: "post", url: `/${node.id}`, wires: [[node.id]] },
            { card: "card", wires: [["answer"], ["answer"]], ...node },
          ],
    ),
    { id: "catch", type: "catch", wires: [["answer"]] },
    { id: "answer", type: "function", outputs: 1, func: ANSWER, wires: [["response"]] },
    { id: "response", type: "http response" },
    { id: "event", type: "function", func: "node.log(`event ${JSON.stringify(msg.payload)}`);" },
  ];
  return [{ id: "tab", type: "tab" }, ...cards, ...onTab.map((node) => ({ z: "tab", x: 0, y: 0, ...node }))];
}

export type Client = ReturnType<typeof clientOf>;

export function clientOf(red: { url: string; log: string }) {
  const log = () => red.log;
  async function send(id: string, body = {}) {
    const headers = { "Content-Type": "application/json" };
    return (await fetch(red.url + id, { method: "POST", headers, body: JSON.stringify(body) })).json();
  }
  return {
    log,
    send,
    async done(id: string, body?: object) {
      const answer = await send(id, body);
      assert.equal(answer.m114?.outcome, "done", JSON.stringify(answer));
      return answer.m114;
    },
    /** Gives the status of all the cards' axes. */
    async online(cards = ["card", "table"]) {
      const readings = await eventually(async () => {
        const answers = await Promise.all(cards.map((card) => send(`status-${card}`)));
        return answers.every(({ error }) => !error) && answers;
      }, log);
      return readings.flatMap(({ payload }) => Object.values(payload));
    },
    events: () => [...red.log.matchAll(/\] event (\{.*\})/g)].map(([, json]) => JSON.parse(json)),
  };
}
