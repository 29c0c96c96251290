// Keeps the cards of one library open: starts their driver process, and starts it again when it ends.
import type { CardSettings } from "../contract/card-fields";
import { MotionError } from "../contract/errors";
import { about, phrase } from "../contract/phrase";
import type { CardReport } from "../contract/protocol";
import { entriesOf } from "../contract/record";
import type { CardLink } from "./card-link";
import { DriverProcess } from "./driver-process";
import { planLaunch } from "./launch-plan";

/** The first retry is immediate, because an axis may still be running. */
const RETRY_MS = [0, 250, 500, 1000, 2000, 4000, 8000, 15_000];
/** A card that stayed online for this long starts again from the first delay. */
const STABLE_MS = 10_000;

interface SupervisedCard {
  readonly link: CardLink;
  attempt: number;
  failures: number;
  onlineSince?: number;
  /** The settings that the card was last online with. Those axes may still be running. */
  onlineSettings?: CardSettings;
  /** The open card is taking new settings. */
  isReconfiguring?: boolean;
  retryTimer?: NodeJS.Timeout;
}

/** Whether the card failed to open because of its settings, while the library itself works. */
function isSettingsError({ code, cause }: MotionError): boolean {
  const { name = "" } = (cause ?? {}) as { name?: string };
  return code !== "LIBRARY_ERROR" || /^(LoadFileFailed|InvalidParameter|NotSupported)/.test(name);
}

export class Supervisor {
  private readonly cards = new Map<CardLink, SupervisedCard>();
  private process: DriverProcess | undefined;
  /** The latest process that brought a card online. */
  private workingProcess: DriverProcess | undefined;
  private lastAttempt = 0;
  private keepAlive = true;

  get runningProcess(): DriverProcess | undefined {
    return this.process;
  }

  /** Opens the card with its current settings. An open card is closed first. */
  open(link: CardLink): void {
    this.remove(link);
    const card = { link, attempt: 0, failures: 0 };
    this.cards.set(link, card);
    link.setState({ is: "opening" });
    this.tryToOpen(card);
  }

  /** Gives the card its current settings. An open card stays open. */
  reconfigure(link: CardLink): void {
    const card = this.cards.get(link);
    if (card?.onlineSince === undefined) return this.open(link);
    card.isReconfiguring = true;
    link.setState({ is: "opening", staysOpen: true });
    this.tryToOpen(card);
  }

  close(link: CardLink): void {
    this.remove(link);
    const text = about(phrase("prefix.card", { card: link.settings.name }), phrase("process.cardWasClosed"));
    link.setState({ is: "offline", error: new MotionError("CARD_OFFLINE", text) });
    if (this.cards.size === 0) this.endProcess();
  }

  /** Sets whether the driver process keeps Node-RED's process from exiting. */
  setKeepAlive(keepAlive: boolean): void {
    this.keepAlive = keepAlive;
    this.process?.setKeepAlive(keepAlive);
  }

  private remove(link: CardLink): void {
    const card = this.cards.get(link);
    if (!card) return;
    clearTimeout(card.retryTimer);
    this.cards.delete(link);
    if (card.onlineSettings && card.onlineSince !== undefined) this.process?.close(card.onlineSettings);
    else if (card.onlineSettings) this.makeSafe(card.onlineSettings);
    else this.process?.send({ kind: "close", cardNo: link.settings.cardNo });
  }

  /**
   * Tries once to stop the axes of a card that will not be opened right now. Later openings use the same
   * process, because a second process could get the library's lock first.
   */
  private makeSafe(settings: CardSettings): void {
    if (settings.backend === "simulator") return;
    try {
      this.process ??= this.launch(settings);
      this.process.send({ kind: "makeSafe", settings });
    } catch {
      // The card stays offline, and the next attempt to open it reports why no process starts.
    }
  }

  private tryToOpen(card: SupervisedCard): void {
    const { settings } = card.link;
    card.attempt = ++this.lastAttempt;
    card.retryTimer = undefined;
    try {
      this.process ??= this.launch(settings);
      this.process.send({
        kind: "open",
        attempt: card.attempt,
        settings,
        machine: card.link.machine,
        staysOpen: card.isReconfiguring,
      });
    } catch (error) {
      this.scheduleRetry(card, MotionError.from(error));
    }
  }

  private launch(settings: CardSettings): DriverProcess {
    const process: DriverProcess = new DriverProcess(planLaunch(settings), {
      report: (report) => this.onReport(report, process),
      ended: (error, unclosed) => this.onEnded(process, error, unclosed),
    });
    process.setKeepAlive(this.keepAlive);
    return process;
  }

  private onEnded(process: DriverProcess, error: MotionError, unclosed: readonly CardSettings[]): void {
    const wasCurrent = process === this.process;
    if (wasCurrent) this.process = undefined;
    for (const settings of unclosed) if (wasCurrent || !this.has(settings)) this.makeSafe(settings);
    const dependent = [...this.cards.values()].filter(({ retryTimer }) => !retryTimer);
    if (wasCurrent) this.onFailure(dependent, error, process);
    if (this.cards.size === 0) this.endProcess();
  }

  private has({ cardNo }: CardSettings): boolean {
    return [...this.cards.keys()].some(({ settings }) => settings.cardNo === cardNo);
  }

  private onReport(report: CardReport, process: DriverProcess): void {
    const card = [...this.cards.values()].find(
      ({ attempt, retryTimer }) => attempt === report.attempt && !retryTimer,
    );
    if (!card) return;
    if (report.kind === "warning") return card.link.warn(report.text);
    if (report.kind === "machine") return card.link.setMachine(report.status);
    if (report.kind === "online") {
      card.onlineSince = performance.now();
      card.isReconfiguring = false;
      card.onlineSettings = card.link.settings;
      this.workingProcess = process;
      return card.link.setState({ is: "online", model: report.model, process });
    }
    const error = MotionError.revive(report.error);
    // A new process resets the card. A wrong setting must not switch off the servos that stayed energised.
    const keepsProcess =
      process === this.workingProcess &&
      (card.onlineSince === undefined || card.isReconfiguring) &&
      isSettingsError(error);
    if (keepsProcess) this.scheduleRetry(card, error, process);
    else this.onFailure([card], error, process);
  }

  private onFailure(cards: readonly SupervisedCard[], error: MotionError, process: DriverProcess): void {
    const maybeMoving = cards.filter((card) => {
      const wasOnline = card.onlineSince !== undefined;
      return this.scheduleRetry(card, error, process) > 0 && wasOnline;
    });
    // A library that has failed may be in any state, so it is loaded again as soon as no card uses it.
    if (process === this.process && [...this.cards.values()].every(({ retryTimer }) => retryTimer))
      this.endProcess();
    // Only the reopening is delayed. The axes are stopped at once.
    for (const { link } of maybeMoving) this.makeSafe(link.settings);
  }

  /** Sets the card offline, and returns the delay before the next attempt. */
  private scheduleRetry(card: SupervisedCard, error: MotionError, process?: DriverProcess): number {
    const entries = entriesOf(card.link.settings.cardNo, process?.record.items() ?? []);
    card.link.savedRecord.save(entries, card.onlineSince === undefined ? undefined : error);
    if (performance.now() - (card.onlineSince ?? Infinity) >= STABLE_MS) card.failures = 0;
    card.onlineSince = undefined;
    card.isReconfiguring = false;
    const delay = RETRY_MS[Math.min(card.failures++, RETRY_MS.length - 1)] ?? 0;
    card.retryTimer = setTimeout(() => this.tryToOpen(card), delay).unref();
    card.link.setState({ is: "offline", error });
    return delay;
  }

  /** The process stops its axes and exits. Until then, a new process waits for the library's lock. */
  private endProcess(): void {
    this.process?.send({ kind: "exit" });
    this.process?.setKeepAlive(false);
    this.process = undefined;
  }
}
