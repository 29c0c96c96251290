// A node's connection to its card: the card's state, commands, and subscriptions that survive going offline.
import type { CardSettings } from "../contract/card-fields";
import { MotionError } from "../contract/errors";
import { machineKey, needsReset, type MachineStatus } from "../contract/machine";
import type { NoticeOf, Operation, RequestOf, ResultOf } from "../contract/operations";
import type { Sender } from "../contract/outcome";
import { phrase, type Phrase } from "../contract/phrase";
import type { FlightRecord } from "../contract/record";
import type { DriverProcess, ReplyHandlers } from "./driver-process";
import { SavedRecord } from "./saved-record";
import { takeTicket } from "./tickets";

/** How long a command waits for the card's first opening. */
const OPENING_WAIT_MS = 5000;
/** The most unanswered requests that one driver process may have. */
const REQUEST_LIMIT = 16_384;
const RESUBSCRIBE_MS = 1000;

export type CardState =
  | { readonly is: "opening" }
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

interface Command extends Sender {
  operation: Operation;
  request: unknown;
  urgent?: boolean;
  handlers: ReplyHandlers;
}

interface Subscription {
  readonly owner: string;
  readonly start: () => void;
  retryTimer?: NodeJS.Timeout;
}

export class CardLink {
  readonly savedRecord = new SavedRecord();
  /** The last report. It outlasts the driver process, and is undefined until the card has been online. */
  machine: MachineStatus | undefined;
  private current: CardState = { is: "opening" };
  private readonly listeners = new Set<LinkListener>();
  private readonly subscriptions = new Set<Subscription>();
  private readonly waiting = new Map<Command, NodeJS.Timeout>();

  constructor(
    public settings: CardSettings,
    private readonly openCards: () => readonly CardLink[] = () => [],
  ) {}

  /** The cards of its machine. This one comes first. */
  get members(): CardLink[] {
    if (this.settings.machine === undefined) return [this];
    const key = machineKey(this.settings);
    return [this, ...this.openCards().filter((link) => link !== this && machineKey(link.settings) === key)];
  }

  get state(): CardState {
    return this.current;
  }

  /** Returns a function that removes the listener. */
  listen(listener: LinkListener): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  ask<Name extends Operation>(
    operation: Name,
    request: RequestOf<Name>,
    { owner, ticket, cycle }: Sender,
    { onNotice, urgent }: AskOptions<Name> = {},
  ): Promise<ResultOf<Name>> {
    return new Promise((resolve, reject) => {
      const handlers = { resolve, reject, notice: onNotice } as ReplyHandlers;
      const isAboutMachine = operation === "machine" || operation === "readMachine";
      const link = (isAboutMachine && this.members.find(({ state }) => state.is === "online")) || this;
      link.dispatch({ operation, request, owner, ticket, cycle, urgent, handlers });
    });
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
    let lastError: string | undefined;
    const subscription: Subscription = {
      owner,
      start: () => {
        const { current } = this;
        const isActive = (): boolean => this.subscriptions.has(subscription);
        const notify = (notice: NoticeOf<Name>): unknown => isActive() && onNotice(notice);
        this.ask(
          operation,
          request,
          { owner, ticket: takeTicket() },
          { onNotice: notify, urgent: true },
        ).catch((error: MotionError) => {
          if (!isActive() || this.current !== current) return;
          if (error.message !== lastError) onError(error);
          lastError = error.message;
          if (error.code === "LIBRARY_ERROR")
            subscription.retryTimer = setTimeout(subscription.start, RESUBSCRIBE_MS);
        });
      },
    };
    this.subscriptions.add(subscription);
    if (this.current.is === "online") subscription.start();
  }

  /** Ends an owner's commands and subscriptions. Commands that were not sent yet fail with `Cancelled`. */
  cancel(owner: string): void {
    for (const subscription of this.subscriptions) {
      if (subscription.owner !== owner) continue;
      clearTimeout(subscription.retryTimer);
      this.subscriptions.delete(subscription);
    }
    for (const command of this.waiting.keys()) {
      if (command.owner === owner) this.stopWaiting(command).handlers.reject(new Cancelled());
    }
    const { current, settings } = this;
    if (current.is === "online") current.process.send({ kind: "cancel", cardNo: settings.cardNo, owner });
  }

  setState(state: CardState): void {
    this.current = state;
    if (state.is !== "online") this.abortCycle();
    for (const { retryTimer } of this.subscriptions) clearTimeout(retryTimer);
    if (state.is === "online") for (const subscription of this.subscriptions) subscription.start();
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

  private dispatch(command: Command): void {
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
      handlers.reject(new MotionError("INVALID_INPUT", phrase("process.notPlainData")));
    }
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

function offlineError({ name }: CardSettings, { text, cause }: MotionError): MotionError {
  // The sentence already names the card.
  const reason = { ...text, prefixes: text.prefixes?.filter(({ key }) => key !== "prefix.card") };
  return new MotionError("CARD_OFFLINE", phrase("process.cardOffline", { card: name, reason }), cause);
}
