// A command is answered once it is on its way, so none holds a connection that a stop would wait for.
import { Cancelled, type CardLink } from "../../../lib/client/card-link";
import { lastTicket, takeTicket } from "../../../lib/client/tickets";
import { MotionError, required } from "../../../lib/contract/errors";
import { integer, keyOf, number, readSettings } from "../../../lib/contract/fields";
import type { Outcome, Sender } from "../../../lib/contract/outcome";
import { spec as axis } from "../../axis/spec";
import { spec as home } from "../../home/spec";
import { spec as jog } from "../../jog/spec";
import { spec as move } from "../../move/spec";
import { spec as simulate } from "../../simulate/spec";
import { spec as stop } from "../../stop/spec";
import type { CommandName, Routes } from "../api";
import { asBody, cardIn, readId, type Body, type DeployedCards } from "./body";
import type { Clients } from "./clients";
import { now } from "./live";

/** A command that rests on an older reading was held up on its way, and nobody expects it any more. */
const OLDEST_READING_MS = 2000;

interface Command {
  /** It ends motion, so it is never too late. */
  readonly urgent?: boolean;
  send(link: CardLink, sender: Sender): Promise<Outcome>;
}

const COMMANDS: Record<CommandName, (given: Body, body: Body) => Command> = {
  axis(given) {
    const values = readSettings(axis.fields, given);
    const urgent = values.action === "disable";
    return { urgent, send: (link, sender) => link.ask("axis", values, sender, { urgent }) };
  },
  home(given) {
    const values = readSettings(home.fields, { ...given, whenBusy: "refuse" });
    return { send: (link, sender) => link.ask("home", values, sender) };
  },
  move(given) {
    const values = readSettings(move.fields, { ...given, whenBusy: "refuse" });
    return { send: (link, sender) => link.ask("move", values, sender) };
  },
  jog(given, { press }) {
    const values = { ...readSettings(jog.fields, { ...given, mode: "hold" }), press: readId("press", press) };
    const urgent = values.velocity === 0;
    return { urgent, send: (link, sender) => link.ask("jog", values, sender, { urgent }) };
  },
  simulate(given) {
    const read = readSettings(simulate.fields, { ...given, action: "set" });
    const values = { ...read, signal: required(read.signal, "signal"), value: required(read.value, "value") };
    return { send: (link, sender) => link.ask("simulate", values, sender) };
  },
};

const STAMP_FIELDS = { ticket: integer({ min: 0 }), time: number() };

/**
 * Requests overtake each other on their way. So a command counts as given when its user's reading was taken,
 * and the card cancels it if any stop has come since: from this sidebar, another one, or a flow.
 */
function ticketOf(body: Body): number {
  const { ticket, time } = readSettings(STAMP_FIELDS, body);
  const age = now() - time;
  if (ticket <= lastTicket() && age >= 0 && age <= OLDEST_READING_MS) return ticket;
  throw new MotionError(
    "TIMEOUT",
    "The command came too late, and was not run. Check the connection, and try again.",
  );
}

export function command(body: Body, cards: DeployedCards, clients: Clients): object {
  const name = keyOf(COMMANDS).read("command", body.command);
  const order = COMMANDS[name](asBody(body.values), body);
  const { link, state } = cardIn(body, cards);
  if (state.is === "opening") {
    throw new MotionError("CARD_OFFLINE", "The card is still opening. Wait until it is online.");
  }
  const ticket = order.urgent ? takeTicket() : ticketOf(body);
  const client = clients.admit(readId("client", body.client));
  client.links.add(link);
  order.send(link, { owner: client.owner, ticket }).then(
    ({ reason }) => {
      if (reason === "lease")
        client.failed("The jog ended, because the connection was too slow. Press again.");
    },
    (error: MotionError) => error instanceof Cancelled || client.failed(error.message),
  );
  return {};
}

/** Needs nothing of its sender, so that nothing can get it refused. */
export function stopAll(links: readonly CardLink[]): Routes["stop"]["answer"] {
  const sender = { owner: "sidebar", ticket: takeTicket() };
  for (const link of links) {
    // A card that cannot be stopped goes offline, and its readout and its config node say so.
    link.ask("stop", readSettings(stop.fields, {}), sender, { urgent: true }).catch(() => undefined);
  }
  return {
    unreached: links.filter(({ state }) => state.is === "offline").map(({ settings }) => settings.name),
  };
}
