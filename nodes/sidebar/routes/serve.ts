// The admin routes behind the sidebar and the forms.
import type { NodeAPI } from "node-red";
import type { CardPool } from "../../../lib/client/card-pool";
import { takeTicket } from "../../../lib/client/tickets";
import { MotionError } from "../../../lib/contract/errors";
import { READ_PERMISSION, ROUTE_PREFIX, WRITE_PERMISSION, type Route, type Routes } from "../api";
import { asBody, cardIn, type Body, type DeployedCards } from "./body";
import { Clients } from "./clients";
import { command, stopAll } from "./commands";
import { Detection } from "./detect";
import { Readings } from "./live";
import { isForeign } from "./origin";
import { checkPath } from "./path";

const READ = [READ_PERMISSION];
const WRITE = [WRITE_PERMISSION];
/** Naming a library or a program to run is as much as a deploy can do. */
const RUN_CODE = [...WRITE, "flows.write"];

const FOREIGN =
  "Only the editor's own page may ask this. If a proxy stands before Node-RED, let it pass the Host header on.";

type Answer<Name extends Route> = Routes[Name]["answer"] | Promise<Routes[Name]["answer"]>;

export function serveEditor(RED: NodeAPI, cards: DeployedCards, pool: CardPool): void {
  function serve<Name extends Route>(
    route: Name,
    permissions: readonly string[],
    answer: (body: Body, left: AbortSignal) => Answer<Name>,
  ): void {
    const guards = permissions.map((permission) => RED.auth.needsPermission(permission));
    RED.httpAdmin.post(`/${ROUTE_PREFIX}${route}`, ...guards, (request, response) => {
      if (isForeign(request.headers)) return void response.status(403).json({ message: FOREIGN });
      const leaving = new AbortController();
      response.on("close", () => response.writableEnded || leaving.abort());
      new Promise((resolve) => resolve(answer(asBody(request.body), leaving.signal)))
        .then((result) => response.json(result))
        .catch((error: unknown) => response.status(400).json(MotionError.from(error).data));
    });
  }

  const clients = new Clients();
  const readings = new Readings(cards, clients);
  const detection = new Detection(pool);
  serve("live", READ, (body) => readings.live(body));
  serve("record", READ, (body) =>
    cardIn(body, cards).link.record({ owner: "sidebar", ticket: takeTicket() }),
  );
  serve("command", WRITE, (body) => command(body, cards, clients));
  serve("stop", WRITE, () => stopAll(pool.links));
  serve("path", WRITE, (body, left) =>
    checkPath(body, cards, left).catch((error) => ({ undrawn: MotionError.from(error).message })),
  );
  serve("detect", RUN_CODE, (body) => detection.run(body));
}
