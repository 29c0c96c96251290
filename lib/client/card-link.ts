// A node's connection to its card, and through it to the other cards of its machine.
import type { CardSettings } from "../contract/card-fields";
import { MotionError } from "../contract/errors";
import { machineKey, needsReset, type MachineRequest, type MachineStatus } from "../contract/machine";
import type { NoticeOf, Operation, RequestOf, ResultOf } from "../contract/operations";
import type { Outcome, Sender } from "../contract/outcome";
import { phrase, type Phrase } from "../contract/phrase";
import type { FlightRecord } from "../contract/record";
import { rememberProcess, stopClosingCards } from "./closing-cards";
import type { DriverProcess, ReplyHandlers } from "./driver-process";
import { allOf, asNames, joinOutcomes, keysByCard, NotSent, route, type Members } from "./routing";
import { SavedRecord } from "./saved-record";
import { axisStopOf, SentStops } from "./sent-stops";
import { Subscription, type Command } from "./subscription";

/** How long a command waits for the card's first opening. */
const OPENING_WAIT_MS = 5000;
/** The most unanswered requests that one driver process may have. */
const REQUEST_LIMIT = 16_384;

export type CardState =
  /** With `staysOpen`, the card is only taking new settings. */
  | { readonly is: "opening"; readonly staysOpen?: true }
  | { readonly is: "online"; readonly model: string; readonly process: DriverProcess }
  | { readonly is: "offline"; readonly error: MotionError };

export interface AskOptions<Name extends Operation> {
  onNotice?: (notice: NoticeOf<Name>) => void;
  /** For stops: ignores the request limit, and overtakes the requests that wait for the card to open. */
  urgent?: boolean;
}

export interface LinkListener {
  state?(state: CardState): void;
  machine?(status: MachineStatus): void;
  warning?(text: Phrase): void;
}

export class CardLink {
  readonly savedRecord = new SavedRecord();
  private current: CardState = { is: "opening" };
  /** A stop of the machine that no card could take. The first card that comes online gets it. */
  private missedStop: Sender | undefined;
  private readonly listeners = new Set<LinkListener>();
  private readonly subscriptions = new Set<Subscription>();
  private readonly stops = new SentStops();
  private readonly waiting = new Map<Command, NodeJS.Timeout>();

  constructor(
    public settings: CardSettings,
    private readonly allCards: () => readonly CardLink[] = () => [],
    /** The last report. It outlasts the driver process, and is undefined until the card has been online. */
    public machine?: MachineStatus,
  ) {}

  /** The cards of its machine. This one comes first. */
  get members(): Members<CardLink> {
    if (this.settings.machine === undefined) return [this];
    const key = machineKey(this.settings);
    return [this, ...this.allCards().filter((link) => link !== this && machineKey(link.settings) === key)];
  }

  get state(): CardState {
    return this.current;
  }

  /** Returns a function that removes the listener. */
  listen(listener: LinkListener): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Asks the cards that have the request's axes, and joins their answers. */
  async ask<Name extends Operation>(
    operation: Name,
    request: RequestOf<Name>,
    sender: Sender,
    options: AskOptions<Name> = {},
  ): Promise<ResultOf<Name>> {
    const { members } = this;
    this.noteStop(operation, request, sender);
    const answers = route(members, operation, request).map(({ card, request: part }) =>
      card.askCard(operation, part, sender, options),
    );
    const result = await (answers.length === 1 ? answers[0] : joinAnswers(operation, answers));
    const outcome = result as Outcome | undefined;
    const isOvertaken =
      outcome?.outcome === "done" &&
      members.some(({ stops }) => stops.overtook(operation, request, outcome, sender));
    return (isOvertaken ? { ...outcome, outcome: "aborted", reason: "stopped" } : result) as ResultOf<Name>;
  }

  /** Whether Node-RED has sent a stop for one of these axes after the sender's message. */
  stoppedSince(keys: readonly string[], sender: Sender): boolean {
    return [...keysByCard(this.members, keys)].some(([card, own]) =>
      card.stops.stoppedSince(card.namesOf(own), sender),
    );
  }

  /** Never fails: for an offline card it returns the saved flight record. */
  async record(sender: Sender): Promise<FlightRecord> {
    const asked = this.current.is === "online" && this.ask("recorder", {}, sender, { urgent: true });
    const live = asked && (await asked.catch(() => undefined));
    // A copy, because a flow may change it.
    return structuredClone({ entries: live || this.savedRecord.entries, losses: this.savedRecord.losses });
  }

  /** Runs an operation each time the card comes online, until `cancel`. A repeated error is reported once. */
  subscribe<Name extends Operation>(
    operation: Name,
    request: RequestOf<Name>,
    owner: string,
    onNotice: (notice: NoticeOf<Name>) => void,
    onError: (error: MotionError) => void,
  ): void {
    const subscription = new Subscription(() => this.members, operation, request, {
      owner,
      onNotice,
      onError,
    });
    this.subscriptions.add(subscription);
    subscription.start();
  }

  /** Ends an owner's commands and subscriptions. Commands that were not sent yet fail with `Cancelled`. */
  cancel(owner: string): void {
    for (const subscription of this.subscriptions) {
      if (subscription.subscriber.owner !== owner) continue;
      subscription.end();
      this.subscriptions.delete(subscription);
    }
    for (const card of this.members) card.cancelCommands(owner);
  }

  setState(state: CardState): void {
    this.current = state;
    if (state.is !== "online") {
      if (state.is === "offline" || !state.staysOpen) this.abortCycle();
    } else {
      rememberProcess(state.process);
      this.sendMissedStop();
      for (const { subscriptions } of this.members)
        for (const subscription of subscriptions) subscription.start();
    }
    if (state.is !== "opening") {
      const commands = [...this.waiting.keys()].map((command) => this.stopWaiting(command));
      commands.sort((one, other) => Number(other.urgent ?? false) - Number(one.urgent ?? false));
      for (const command of commands) this.dispatch(command);
    }
    for (const listener of [...this.listeners]) listener.state?.(state);
  }

  /** A card that is not online gets no reports of its own. */
  setMachine(status: MachineStatus): void {
    for (const link of this.members)
      if (link === this || link.state.is !== "online") link.showMachine(status);
  }

  private showMachine(status: MachineStatus): void {
    this.machine = status;
    for (const listener of [...this.listeners]) listener.machine?.(status);
  }

  /** The driver process does the same, but it may have ended. */
  private abortCycle(): void {
    const { machine, settings } = this;
    if (machine?.state !== "execute" && machine?.state !== "held") return;
    const known = this.members.find((link) => link.machine && needsReset(link.machine.state))?.machine;
    if (known) return this.showMachine(known);
    const cause = phrase("machine.cardLost", { card: settings.name });
    const alarm = { code: "CARD_OFFLINE", text: cause, time: Date.now() } as const;
    this.showMachine({ ...machine, state: "aborted", cause, alarms: [...machine.alarms, alarm] });
  }

  warn(text: Phrase): void {
    for (const listener of [...this.listeners]) listener.warning?.(text);
  }

  /** Sends a command to this very card. */
  dispatch(command: Command): void {
    const { current, settings } = this;
    const { operation, request, owner, ticket, cycle, urgent, handlers } = command;
    if (current.is === "offline") return handlers.reject(offlineError(settings, current.error));
    const unanswered = current.is === "online" ? current.process.openRequests : this.waiting.size;
    if (unanswered >= REQUEST_LIMIT && !urgent) {
      const text = phrase("process.tooManyCommands", { card: settings.name, limit: REQUEST_LIMIT });
      return handlers.reject(new MotionError("QUEUE_FULL", text));
    }
    if (current.is === "opening") return this.waitForOpening(command);
    try {
      current.process.ask({ cardNo: settings.cardNo, operation, request, owner, ticket, cycle }, handlers);
    } catch {
      handlers.reject(new NotSent(phrase("process.notPlainData")));
    }
  }

  private askCard<Name extends Operation>(
    operation: Name,
    request: object,
    { owner, ticket, cycle }: Sender,
    { onNotice, urgent }: AskOptions<Name>,
  ): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const handlers = { resolve, reject, notice: onNotice } as ReplyHandlers;
      this.dispatch({ operation, request, owner, ticket, cycle, urgent, handlers });
    });
  }

  /** The names of this card's axes that the keys stand for. */
  private namesOf(keys: readonly string[]): string[] {
    const listed = asNames(this, ["all"]);
    return asNames(this, keys).filter((name) => listed.includes(name));
  }

  private noteStop(operation: Operation, request: object, sender: Sender): void {
    if (operation === "machine") {
      const command = request as MachineRequest;
      if (command.action === "stop") stopClosingCards(command.mode);
      const isMissed = command.action === "stop" && this.members.every(({ state }) => state.is !== "online");
      for (const link of this.members) {
        link.stops.noteMachine(command, sender);
        if (isMissed) link.missedStop = { owner: sender.owner, ticket: sender.ticket };
      }
    }
    const stop = axisStopOf(operation, request);
    if (!stop) return;
    stopClosingCards(stop.mode);
    for (const [card, keys] of keysByCard(this.members, stop.axis))
      card.stops.noteAxes(card.namesOf(keys), sender);
  }

  private sendMissedStop(): void {
    const { missedStop } = this;
    for (const link of this.members) link.missedStop = undefined;
    if (missedStop)
      this.askCard("machine", { action: "stop" }, missedStop, { urgent: true }).catch(() => undefined);
  }

  private cancelCommands(owner: string): void {
    for (const command of this.waiting.keys()) {
      if (command.owner === owner) this.stopWaiting(command).handlers.reject(new Cancelled());
    }
    const { current, settings } = this;
    if (current.is === "online") current.process.send({ kind: "cancel", cardNo: settings.cardNo, owner });
  }

  private waitForOpening(command: Command): void {
    const onTimeout = (): void => {
      const text = phrase("process.openingTimedOut", {
        card: this.settings.name,
        milliseconds: OPENING_WAIT_MS,
      });
      this.stopWaiting(command).handlers.reject(new MotionError("CARD_OFFLINE", text));
    };
    this.waiting.set(command, setTimeout(onTimeout, OPENING_WAIT_MS));
  }

  private stopWaiting(command: Command): Command {
    clearTimeout(this.waiting.get(command));
    this.waiting.delete(command);
    return command;
  }
}

/** A command whose node was removed before it reached the card. */
export class Cancelled extends MotionError {
  constructor() {
    super("CARD_OFFLINE", phrase("process.cancelledByDeploy"));
  }
}

async function joinAnswers(operation: Operation, answers: readonly Promise<unknown>[]): Promise<unknown> {
  const results = await allOf(answers);
  return operation === "status" ? Object.assign({}, ...results) : joinOutcomes(results as Outcome[]);
}

function offlineError({ name }: CardSettings, { text, cause }: MotionError): MotionError {
  // The sentence already names the card.
  const reason = { ...text, prefixes: text.prefixes?.filter(({ key }) => key !== "prefix.card") };
  return new MotionError("CARD_OFFLINE", phrase("process.cardOffline", { card: name, reason }), cause);
}
