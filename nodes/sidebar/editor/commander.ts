// Sends what the buttons ask for: commands, the renewals of a held jog, and the stop.
import type { Saved } from "../../shared/editor/red";
import { askRuntime } from "../../shared/editor/runtime";
import type { RequestFailed } from "../../shared/editor/runtime";
import type { Words } from "../../shared/editor/words";
import type { CardView, CommandName, Routes } from "../api";

/** A fifth of the jog's lease. */
const RENEW_MS = 100;
const GIVE_UP_MS = 2000;
/** A browser has six connections to a server, and a stop must find one free. */
const MOST_ON_THEIR_WAY = 3;
const STOP_TRIES = 3;

type Order = Routes["command"]["request"];

function newId(): string {
  // randomUUID is missing on plain HTTP beyond this PC.
  return [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("");
}

export class Commander {
  readonly client = newId();
  /** The reading that the user sees, while it is live. */
  private seen: CardView | undefined;
  private onTheirWay = 0;
  private untilStop = new AbortController();
  private endHold: (() => void) | undefined;

  /** `tell` shows a failure, and "" clears it. */
  constructor(
    private readonly words: Words,
    private readonly tell: (failure: string) => void,
  ) {}

  see(card: CardView | undefined): void {
    if (card?.id !== this.seen?.id) this.release();
    this.seen = card;
  }

  give(command: CommandName, values: Saved): void {
    const order = this.order(command, values);
    if (order) void this.send(order);
  }

  /** Jogs until `release`. `onEnd` runs however the hold ends. */
  hold(axis: string, velocity: number, onEnd: () => void): void {
    this.release();
    const first = this.order("jog", { axis, velocity });
    if (!first) return onEnd();
    const press = { ...first, press: newId() };
    let isUnanswered = false;
    const renew = async (): Promise<void> => {
      if (isUnanswered || !this.seen) return;
      isUnanswered = true;
      // The ticket stays that of the press, so a stop since then holds against every renewal.
      const wasTaken = await this.send({ ...press, time: this.seen.stamp.time });
      isUnanswered = false;
      if (!wasTaken && this.endHold === end) this.release();
    };
    const timer = setInterval(() => void renew(), RENEW_MS);
    const end = (): void => {
      clearInterval(timer);
      void this.send({ ...press, values: { axis, velocity: 0 } });
      onEnd();
    };
    this.endHold = end;
    void renew();
  }

  release(): void {
    const { endHold } = this;
    this.endHold = undefined;
    endHold?.();
  }

  /** Gives up every command that is on its way. One that still arrives is cancelled by the card. */
  async stop(): Promise<void> {
    const { words } = this;
    this.untilStop.abort();
    this.untilStop = new AbortController();
    const send = (): Promise<Routes["stop"]["answer"]> =>
      askRuntime("stop", {}, words, { timeout: GIVE_UP_MS });
    let answer = send();
    this.release();
    this.tell("");
    for (let tries = 1; ; tries++) {
      try {
        const { unreached } = await answer;
        return this.tell(
          unreached.length > 0 ? words.text("stop.unreached", { cards: unreached.join(", ") }) : "",
        );
      } catch (error) {
        const { message, wasRefused } = error as RequestFailed;
        this.tell(`${words.text("stop.failed")} ${message}`);
        if (wasRefused || tries === STOP_TRIES) return;
        answer = send();
      }
    }
  }

  private order(command: CommandName, values: Saved): Order | undefined {
    const { seen, client } = this;
    const canSend = seen && this.onTheirWay < MOST_ON_THEIR_WAY;
    this.tell(canSend ? "" : this.words.text("notSent"));
    return canSend ? { card: seen.id, client, command, values, ...seen.stamp } : undefined;
  }

  private async send(order: Order): Promise<boolean> {
    const { signal } = this.untilStop;
    this.onTheirWay++;
    try {
      await askRuntime("command", order, this.words, { timeout: GIVE_UP_MS, signal });
      return true;
    } catch (error) {
      if (!signal.aborted) this.tell((error as Error).message);
      return false;
    } finally {
      this.onTheirWay--;
    }
  }
}
