// A command is answered as soon as it is sent to the card, so that a stop never waits for a free connection.
import { Cancelled, type CardLink } from "../../../lib/client/card-link";
import { lastTicket, takeTicket } from "../../../lib/client/tickets";
import { MotionError, required } from "../../../lib/contract/errors";
import {
  flag,
  integer,
  keyOf,
  number,
  oneOf,
  readSettings,
  signalName,
  type ValuesOf,
} from "../../../lib/contract/fields";
import type { Operation, RequestOf } from "../../../lib/contract/operations";
import type { Outcome } from "../../../lib/contract/outcome";
import { phrase } from "../../../lib/contract/phrase";
import { spec as axis } from "../../axis/spec";
import { spec as home } from "../../home/spec";
import { spec as jog } from "../../jog/spec";
import { spec as move } from "../../move/spec";
import { spec as point } from "../../point/spec";
import { spec as simulate } from "../../simulate/spec";
import { MACHINE_BUTTONS, type CommandName, type MachineButton, type Routes } from "../api";
import { asBody, readId, requestedCard, type Body, type DeployedCards } from "./body";
import type { Clients } from "./clients";
import { homeAll } from "./home-all";
import { now } from "./live";
import type { Recipes } from "./recipes";
import { requireNotStopped } from "./refusals";
import { Task } from "./task";

/** A command with an older reading was delayed in the network, and its user no longer expects it to run. */
const MAX_READING_AGE_MS = 2000;

interface Command {
  /** Its errors go to the sidebar with a later reading. */
  run(task: Task, recipes: Recipes): Promise<unknown>;
  /** The command stops motion, so it runs however late it arrives. */
  readonly urgent?: boolean;
  /** On a machine with no m114-machine node, the command would end a stop. Here only Reset may do that. */
  readonly endsStop?: boolean;
}

function asking<Name extends Operation>(operation: Name, request: RequestOf<Name>, urgent = false): Command {
  return { urgent, run: (task) => task.ask(operation, request, { urgent }) };
}

async function runMachineButton(task: Task, action: Exclude<MachineButton, "hold">): Promise<void> {
  const ask = (): Promise<Outcome> => task.ask("machine", { action });
  const { reason } = await (action === "return" ? task.runSequence(phrase("sidebar.returning"), ask) : ask());
  if (reason === "stopped") task.client.addFailure(phrase(`sidebar.overtaken.${action}`));
}

const IO_FIELDS = { output: signalName("output"), value: flag() };

/**
 * The client does not own the output, or it would go off 3 s after the sidebar was hidden. A cylinder must not
 * move because someone looks at another tab, or a screen locks.
 */
async function switchOutput(
  { link, ticket, client }: Task,
  request: ValuesOf<typeof IO_FIELDS>,
): Promise<void> {
  const { reason } = await link.ask("io", request, { owner: "sidebar", ticket });
  if (reason) client.addFailure(phrase("sidebar.overtaken.io", { name: request.output }));
}

const COMMANDS: Record<CommandName, (given: Body, body: Body) => Command> = {
  axis(given) {
    const request = readSettings(axis.fields, given);
    const { action } = request;
    const endsStop = action === "enable" || action === "reset";
    return { ...asking("axis", request, action === "disable"), endsStop };
  },
  home: (given) => asking("home", readSettings(home.fields, { ...given, whenBusy: "refuse" })),
  homeAll(given) {
    const order = home.fields.axis.readSetting("axis", given.axis);
    return { run: (task) => homeAll(task, order) };
  },
  move: (given) => asking("move", readSettings(move.fields, { ...given, whenBusy: "refuse" })),
  jog(given, { press }) {
    const request = {
      ...readSettings(jog.fields, { ...given, mode: "hold" }),
      press: readId("press", press),
    };
    const urgent = request.velocity === 0;
    async function run(task: Task): Promise<void> {
      const { reason } = await task.ask("jog", request, { urgent });
      if (reason === "lease") task.client.addFailure(phrase("nodes.jogLeaseExpired"));
    }
    return { urgent, run };
  },
  goToPoint(given) {
    const values = readSettings(point.fields, { ...given, action: "go" });
    const { index, lift, speed } = values;
    const options = {
      point: required(values.point, "point"),
      index,
      lift,
      speed,
      whenBusy: "refuse",
    } as const;
    const revision = readId("revision", given.revision);
    return { run: (task, recipes) => recipes.go(task, revision, options) };
  },
  teachPoint(given) {
    const values = readSettings(point.fields, { ...given, action: "teach" });
    const options = { point: required(values.point, "point"), axis: values.axis };
    const revision = readId("revision", given.revision);
    return { run: (task, recipes) => recipes.teach(task, revision, options) };
  },
  io(given) {
    const request = readSettings(IO_FIELDS, given);
    return { run: (task) => switchOutput(task, request) };
  },
  simulateInput(given) {
    const value = given.value === null ? null : flag().read("value", given.value);
    return asking("simulateInput", { input: signalName("input").read("input", given.input), value });
  },
  simulate(given) {
    const { signal, value, ...others } = readSettings(simulate.fields, { ...given, action: "set" });
    return asking("simulate", {
      ...others,
      signal: required(signal, "signal"),
      value: required(value, "value"),
    });
  },
  machine(given) {
    const action = oneOf(...MACHINE_BUTTONS).read("action", given.action);
    return action === "hold"
      ? asking("machine", { action }, true)
      : { run: (task) => runMachineButton(task, action) };
  },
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

export function runCommand(body: Body, cards: DeployedCards, clients: Clients, recipes: Recipes): object {
  const name = keyOf(COMMANDS).read("command", body.command);
  const command = COMMANDS[name](asBody(body.values), body);
  const card = requestedCard(body, cards);
  const { link, state } = card;
  if (state.is === "opening") {
    throw new MotionError("CARD_OFFLINE", phrase("nodes.cardStillOpening"));
  }
  if (command.endsStop) requireNotStopped(link);
  const ticket = command.urgent ? takeTicket() : ticketOf(body);
  const client = clients.findOrAdd(readId("client", body.client));
  client.links.add(link);
  const task = new Task(link, client, ticket, () => ![...cards.values()].includes(card));
  command.run(task, recipes).catch((error: unknown) => {
    if (!(error instanceof Cancelled)) client.addFailure(MotionError.from(error).text);
  });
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
