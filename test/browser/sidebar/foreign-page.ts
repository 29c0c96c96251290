// A page of another origin, on loopback, that tries each way of sending a request.
import { once } from "node:events";
import { createServer } from "node:http";
import type { Browser } from "playwright-core";

/** Gives the status of each request that arrived. `bodies` makes each route's body just before it is sent. */
export async function postFromElsewhere(
  browser: Browser,
  url: string,
  bodies: Record<string, () => object | Promise<object>>,
  headers = {},
): Promise<number[]> {
  const server = createServer((_request, response) => response.end("<title>Elsewhere</title>"));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const page = await browser.newPage();
  const statuses = [];
  try {
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    for (const [route, bodyOf] of Object.entries(bodies)) {
      const target = `${url}m114/${route}`;
      const body = await bodyOf();
      const { values = {}, ...rest } = body;
      const form = {
        ...rest,
        ...Object.fromEntries(Object.entries(values).map(([name, value]) => [`values[${name}]`, value])),
      };
      const ways = [
        {
          headers: {
            ...headers,
            "Content-Type": "application/json",
            "X-Forwarded-Host": new URL(page.url()).host,
          },
          body: JSON.stringify(body),
        },
        // As a form posts, with no question to the server first.
        {
          mode: "no-cors",
          headers: { "Content-Type": "application/x-www-form-urlencoded" },
          body: String(new URLSearchParams(form)),
        },
      ];
      for (const way of ways) {
        const answer = page.waitForResponse(
          (response) => response.url() === target && response.request().method() === "POST",
        );
        await page.evaluate(
          ([target, way]) => void fetch(target, { method: "POST", ...way }).catch(Boolean),
          [target, way],
        );
        statuses.push((await answer).status());
      }
    }
    return statuses;
  } finally {
    await page.close();
    server.close();
  }
}
