// A command is answered as soon as it is sent to the card, so that a stop never waits for a free connection.
import { Cancelled, type CardLink } from "../../../lib/client/card-link";
import { lastTicket, takeTicket } from "../../../lib/client/tickets";
import { MotionError, required } from "../../../lib/contract/errors";
import { integer, keyOf, number, oneOf, readSettings } from "../../../lib/contract/fields";
import { needsReset } from "../../../lib/contract/machine";
import type { RequestOf } from "../../../lib/contract/operations";
import { phrase, type Phrase, type TextKey } from "../../../lib/contract/phrase";
import { spec as axis } from "../../axis/spec";
import { spec as home } from "../../home/spec";
import { spec as jog } from "../../jog/spec";
import { spec as move } from "../../move/spec";
import { spec as simulate } from "../../simulate/spec";
import type { CommandName, Routes } from "../api";
import { asBody, readId, requestedCard, type Body, type DeployedCards } from "./body";
import type { Clients } from "./clients";
import { now } from "./live";

/** A command with an older reading was delayed in the network, and its user no longer expects it to run. */
const MAX_READING_AGE_MS = 2000;

interface Command<Name extends CommandName> {
  readonly request: RequestOf<Name>;
  /** The command stops motion, so it runs however late it arrives. */
  readonly urgent?: boolean;
  /** On a machine with no m114-machine node, the command would end a stop. Here only Reset may do that. */
  readonly endsStop?: boolean;
}

const COMMANDS: { [Name in CommandName]: (given: Body, body: Body) => Command<Name> } = {
  axis(given) {
    const request = readSettings(axis.fields, given);
    const { action } = request;
    return { request, urgent: action === "disable", endsStop: action === "enable" || action === "reset" };
  },
  home: (given) => ({ request: readSettings(home.fields, { ...given, whenBusy: "refuse" }) }),
  move: (given) => ({ request: readSettings(move.fields, { ...given, whenBusy: "refuse" }) }),
  jog(given, { press }) {
    const values = readSettings(jog.fields, { ...given, mode: "hold" });
    return { request: { ...values, press: readId("press", press) }, urgent: values.velocity === 0 };
  },
  simulate(given) {
    const { signal, value, ...others } = readSettings(simulate.fields, { ...given, action: "set" });
    return { request: { ...others, signal: required(signal, "signal"), value: required(value, "value") } };
  },
  machine: (given) => ({ request: { action: oneOf("reset").read("action", given.action) } }),
};

/** The card's own texts speak to the author of a flow. */
const OWN_TEXTS: Partial<Record<TextKey, Phrase>> = {
  "machine.cycleIsRunning": phrase("sidebar.cycleIsRunning"),
  "machine.cycleIsHeld": phrase("sidebar.cycleIsHeld"),
};

const STAMP_FIELDS = { ticket: integer({ min: 0 }), time: number() };

/**
 * Requests may arrive out of order. So a command counts as given when its user's reading was taken,
 * and the card cancels it if any stop has come since: from this sidebar, another one, or a flow.
 */
function ticketOf(body: Body): number {
  const { ticket, time } = readSettings(STAMP_FIELDS, body);
  const age = now() - time;
  if (ticket <= lastTicket() && age >= 0 && age <= MAX_READING_AGE_MS) return ticket;
  throw new MotionError("TIMEOUT", phrase("nodes.commandTooLate"));
}

function requireNotStopped({ machine }: CardLink): void {
  if (!machine || !needsReset(machine.state)) return;
  throw new MotionError("MACHINE_STOPPED", phrase("machine.isStopped", { cause: machine.cause ?? "" }));
}

export function runCommand(body: Body, cards: DeployedCards, clients: Clients): object {
  const name = keyOf(COMMANDS).read("command", body.command);
  const { request, urgent, endsStop } = COMMANDS[name](asBody(body.values), body);
  const { link, state } = requestedCard(body, cards);
  if (state.is === "opening") {
    throw new MotionError("CARD_OFFLINE", phrase("nodes.cardStillOpening"));
  }
  if (endsStop) requireNotStopped(link);
  const ticket = urgent ? takeTicket() : ticketOf(body);
  const client = clients.findOrAdd(readId("client", body.client));
  client.links.add(link);
  link.ask(name, request, { owner: client.owner, ticket }, { urgent }).then(
    ({ reason }) => {
      if (reason === "lease") client.addFailure(phrase("nodes.jogLeaseExpired"));
      if (reason === "stopped" && name === "machine") client.addFailure(phrase("sidebar.resetOvertaken"));
    },
    (error: MotionError) =>
      error instanceof Cancelled || client.addFailure(OWN_TEXTS[error.text.key] ?? error.text),
  );
  return {};
}

/** Stops every machine. Reads nothing from the request, so that a bad request cannot prevent the stop. */
export function stopAll(links: readonly CardLink[]): Routes["stop"]["answer"] {
  const sender = { owner: "sidebar", ticket: takeTicket() };
  for (const link of links) {
    // A card that cannot be stopped goes offline, which the sidebar and the config node report.
    link.ask("machine", { action: "stop" }, sender, { urgent: true }).catch(() => undefined);
  }
  return {
    unreached: links.filter(({ state }) => state.is === "offline").map(({ settings }) => settings.name),
  };
}
