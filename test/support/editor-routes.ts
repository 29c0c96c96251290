// Asks the editor's routes as a program would.
import { request } from "node:http";

export function routesAt(url: string, usualHeaders = {}) {
  /** Unlike fetch, this sends the headers as they are given. */
  const post = (route: string, body: unknown = {}, headers = {}) =>
    new Promise<{ status: number; body }>((resolve, reject) => {
      const all = { "Content-Type": "application/json", ...usualHeaders, ...headers };
      request(`${url}m114/${route}`, { method: "POST", headers: all, agent: false }, async (response) => {
        const text = Buffer.concat(await response.toArray()).toString();
        resolve({ status: response.statusCode, body: /^[[{]/.test(text) ? JSON.parse(text) : text });
      })
        .on("error", reject)
        .end(JSON.stringify(body));
    });
  const live = async (card?: string) => (await post("live", { card, client: "test" })).body;
  /** A command on a fresh reading, ready to be sent. */
  async function order(command: string, values: object, more = {}) {
    const { card } = await live();
    return { card: card.id, client: "test", command, values, ...card.stamp, ...more };
  }
  return {
    post,
    live,
    order,
    give: async (command: string, values: object, more = {}) =>
      post("command", await order(command, values, more)),
    status: async (place = 0) => (await live()).card.axes[place]?.status,
  };
}
