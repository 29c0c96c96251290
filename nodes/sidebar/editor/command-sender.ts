// Sends what the buttons ask for: commands, the renewals of a held jog, and the stop.
import type { Saved } from "../../shared/editor/red";
import { askRuntime, type RequestFailed } from "../../shared/editor/runtime";
import type { Strings } from "../../shared/editor/strings";
import type { CardView, CommandName, MachineButton, MachineView, Routes } from "../api";

/** A fifth of the jog's lease. */
const RENEW_MS = 100;
const TIMEOUT_MS = 2000;
/** A browser opens at most six connections to a server, and one must stay free for a stop. */
const MAX_PENDING = 3;
const STOP_TRIES = 3;

type CommandRequest = Routes["command"]["request"];

function newId(): string {
  // `crypto.randomUUID` exists only on HTTPS and localhost.
  return [...crypto.getRandomValues(new Uint32Array(3))].map((value) => value.toString(36)).join("");
}

export class CommandSender {
  readonly client = newId();
  /** The card as the user sees it. Undefined while the reading is stale or commands are not allowed. */
  private card: CardView | undefined;
  private pendingCount = 0;
  private abortOnStop = new AbortController();
  private lastInOrder: Promise<unknown> = Promise.resolve();
  private endJog: (() => void) | undefined;

  /** `showError("")` clears the error message. */
  constructor(
    private readonly strings: Strings,
    private readonly showError: (failure: string) => void,
  ) {}

  setCard(card: CardView | undefined): void {
    if (card?.id !== this.card?.id) this.releaseJog();
    this.card = card;
  }

  send(command: CommandName, values: Saved): void {
    const request = this.request(command, values);
    if (request) void this.post(request);
  }

  /** Waits for the answer to the last such command, so that an Off cannot overtake the On before it. */
  sendInOrder(command: CommandName, values: Saved): void {
    const request = this.request(command, values);
    if (request) this.lastInOrder = this.lastInOrder.then(() => this.post(request));
  }

  /** The stamp is that of the state that the user saw, so a stop that came since then stands. */
  sendToMachine(action: MachineButton, { card, stamp }: MachineView): void {
    const request = this.request("machine", { action }, { id: card, stamp }, action === "hold");
    if (request) void this.post(request);
  }

  /** Jogs until `releaseJog`. `onEnd` is called when the jog ends for any reason. */
  startJog(axis: string, velocity: number, onEnd: () => void): void {
    this.releaseJog();
    const first = this.request("jog", { axis, velocity });
    if (!first) return onEnd();
    const press = { ...first, press: newId() };
    let isPending = false;
    const renew = async (): Promise<void> => {
      if (isPending || !this.card) return;
      isPending = true;
      // Renewals keep the ticket of the press, so a stop after the press cancels them all.
      const wasAccepted = await this.post({ ...press, time: this.card.stamp.time });
      isPending = false;
      if (!wasAccepted && this.endJog === end) this.releaseJog();
    };
    const timer = setInterval(() => void renew(), RENEW_MS);
    const end = (): void => {
      clearInterval(timer);
      void this.post({ ...press, values: { axis, velocity: 0 } });
      onEnd();
    };
    this.endJog = end;
    void renew();
  }

  releaseJog(): void {
    const { endJog } = this;
    this.endJog = undefined;
    endJog?.();
  }

  /** Aborts all pending requests. If one still reaches the card, the card cancels it. */
  async stop(): Promise<void> {
    const { strings } = this;
    this.abortOnStop.abort();
    this.abortOnStop = new AbortController();
    const post = (): Promise<Routes["stop"]["answer"]> =>
      askRuntime("stop", {}, strings, { timeout: TIMEOUT_MS });
    let answer = post();
    this.releaseJog();
    this.showError("");
    for (let tries = 1; ; tries++) {
      try {
        const { unreached } = await answer;
        return this.showError(
          unreached.length > 0 ? strings.text("stop.unreached", { cards: unreached.join(", ") }) : "",
        );
      } catch (error) {
        const { message, wasRefused } = error as RequestFailed;
        this.showError(`${strings.text("stop.failed")} ${message}`);
        if (wasRefused || tries === STOP_TRIES) return;
        answer = post();
      }
    }
  }

  private request(
    command: CommandName,
    values: Saved,
    card: Pick<CardView, "id" | "stamp"> | undefined = this.card,
    isUrgent = false,
  ): CommandRequest | undefined {
    const { client } = this;
    const canSend = card && (isUrgent || this.pendingCount < MAX_PENDING);
    this.showError(canSend ? "" : this.strings.text("notSent"));
    return canSend ? { card: card.id, client, command, values, ...card.stamp } : undefined;
  }

  private async post(request: CommandRequest): Promise<boolean> {
    const { signal } = this.abortOnStop;
    this.pendingCount++;
    try {
      await askRuntime("command", request, this.strings, { timeout: TIMEOUT_MS, signal });
      return true;
    } catch (error) {
      if (!signal.aborted) this.showError((error as Error).message);
      return false;
    } finally {
      this.pendingCount--;
    }
  }
}
