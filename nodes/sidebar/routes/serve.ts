// The admin routes for the sidebar and the forms.
import type { NodeAPI } from "node-red";
import type { CardPool } from "../../../lib/client/card-pool";
import { takeTicket } from "../../../lib/client/tickets";
import { MotionError } from "../../../lib/contract/errors";
import { inWords, phrase } from "../../../lib/contract/phrase";
import { READ_PERMISSION, ROUTE_PREFIX, WRITE_PERMISSION, type Route, type Routes } from "../api";
import { asBody, requestedCard, type Body, type DeployedCards } from "./body";
import { Clients } from "./clients";
import { runCommand, stopAll } from "./commands";
import { Detection } from "./detect";
import { Readings } from "./live";
import { isCrossOrigin } from "./origin";
import { checkPath } from "./path";
import { Recipes } from "./recipes";

const READ = [READ_PERMISSION];
const WRITE = [WRITE_PERMISSION];
/** Choosing a library or a Node.js runs any code, so it needs the permission to deploy. */
const RUN_CODE = [...WRITE, "flows.write"];

type Answer<Name extends Route> = Routes[Name]["answer"] | Promise<Routes[Name]["answer"]>;

export function serveEditor(RED: NodeAPI, cards: DeployedCards, pool: CardPool): void {
  function serve<Name extends Route>(
    route: Name,
    permissions: readonly string[],
    answer: (body: Body, signal: AbortSignal) => Answer<Name>,
  ): void {
    const permissionChecks = permissions.map((permission) => RED.auth.needsPermission(permission));
    RED.httpAdmin.post(`/${ROUTE_PREFIX}${route}`, ...permissionChecks, (request, response) => {
      if (isCrossOrigin(request.headers))
        return void response.status(403).json({ message: inWords(phrase("nodes.crossOrigin")) });
      const disconnect = new AbortController();
      response.on("close", () => response.writableEnded || disconnect.abort());
      new Promise((resolve) => resolve(answer(asBody(request.body), disconnect.signal)))
        .then((result) => response.json(result))
        .catch((error: unknown) => response.status(400).json(MotionError.from(error).data));
    });
  }

  const clients = new Clients();
  const recipes = new Recipes(RED);
  const readings = new Readings(cards, clients, recipes);
  const detection = new Detection(pool);
  serve("live", READ, (body) => readings.live(body));
  serve("record", READ, (body) =>
    requestedCard(body, cards).link.record({ owner: "sidebar", ticket: takeTicket() }),
  );
  serve("command", WRITE, (body) => runCommand(body, cards, clients, recipes));
  serve("stop", WRITE, () => stopAll(pool.links));
  serve("path", WRITE, (body, signal) =>
    checkPath(RED, body, cards, signal).catch((error) => ({ undrawn: MotionError.from(error).message })),
  );
  serve("detect", RUN_CODE, (body) => detection.run(body));
}
