// Keeps the cards of one library open: starts their driver process, and starts it again when it ends.
import type { CardSettings } from "../contract/card-fields";
import { MotionError } from "../contract/errors";
import type { CardReport } from "../contract/protocol";
import { entriesOf } from "../contract/record";
import type { CardLink } from "./card-link";
import { DriverProcess } from "./driver-process";
import { planLaunch } from "./launch-plan";

/** The first try comes at once, since an axis may be running with nobody to stop it. */
const RETRY_MS = [0, 250, 500, 1000, 2000, 4000, 8000, 15_000];
/** A card that stayed online for this long starts again from the first delay. */
const STEADY_MS = 10_000;

interface Seat {
  readonly link: CardLink;
  attempt: number;
  failures: number;
  onlineSince?: number;
  /** The settings that it was last online with. Their axes may be running. */
  used?: CardSettings;
  retry?: NodeJS.Timeout;
}

/** Whether the library works, and the card only failed to open with these settings. */
function blamesSettings({ code, cause }: MotionError): boolean {
  const { name = "" } = (cause ?? {}) as { name?: string };
  return code !== "LIBRARY_ERROR" || /^(LoadFileFailed|InvalidParameter|NotSupported)/.test(name);
}

export class Supervisor {
  private readonly seats = new Map<CardLink, Seat>();
  private process: DriverProcess | undefined;
  /** The last process that brought a card online. */
  private proven: DriverProcess | undefined;
  private lastAttempt = 0;
  private held = true;

  get runningProcess(): DriverProcess | undefined {
    return this.process;
  }

  /** Opens the card with its present settings, or opens it anew. */
  open(link: CardLink): void {
    this.vacate(link);
    const seat = { link, attempt: 0, failures: 0 };
    this.seats.set(link, seat);
    link.setState({ is: "opening" });
    this.tryToOpen(seat);
  }

  close(link: CardLink): void {
    this.vacate(link);
    const { name } = link.settings;
    link.setState({
      is: "offline",
      error: new MotionError("CARD_OFFLINE", `Card "${name}": it was closed.`),
    });
    if (this.seats.size === 0) this.retire();
  }

  /** Whether the driver process keeps Node-RED's process alive. */
  hold(held: boolean): void {
    this.held = held;
    this.process?.hold(held);
  }

  private vacate(link: CardLink): void {
    const seat = this.seats.get(link);
    if (!seat) return;
    clearTimeout(seat.retry);
    this.seats.delete(link);
    if (seat.used && seat.onlineSince !== undefined) this.process?.close(seat.used);
    else if (seat.used) this.secure(seat.used);
    else this.process?.send({ kind: "close", cardNo: link.settings.cardNo });
  }

  /**
   * Stops the axes of a card that is not going to be opened just now. It is tried once. The same process takes
   * the openings that follow, since a second one could win the library's lock first.
   */
  private secure(settings: CardSettings): void {
    if (settings.backend === "simulator") return;
    try {
      this.process ??= this.launch(settings);
      this.process.send({ kind: "secure", settings });
    } catch {
      // With no process to be had, the card stays offline and says why at its next opening.
    }
  }

  private tryToOpen(seat: Seat): void {
    const { settings } = seat.link;
    seat.attempt = ++this.lastAttempt;
    seat.retry = undefined;
    try {
      this.process ??= this.launch(settings);
      this.process.send({ kind: "open", attempt: seat.attempt, settings });
    } catch (error) {
      this.failed(seat, MotionError.from(error));
    }
  }

  private launch(settings: CardSettings): DriverProcess {
    const process: DriverProcess = new DriverProcess(planLaunch(settings), {
      report: (report) => this.take(report, process),
      ended: (error, unclosed) => this.ended(process, error, unclosed),
    });
    process.hold(this.held);
    return process;
  }

  private ended(process: DriverProcess, error: MotionError, unclosed: readonly CardSettings[]): void {
    const wasCurrent = process === this.process;
    if (wasCurrent) this.process = undefined;
    for (const settings of unclosed) if (wasCurrent || !this.has(settings)) this.secure(settings);
    const dependent = [...this.seats.values()].filter(({ retry }) => !retry);
    if (wasCurrent) this.lose(dependent, error, process);
    if (this.seats.size === 0) this.retire();
  }

  private has({ cardNo }: CardSettings): boolean {
    return [...this.seats.keys()].some(({ settings }) => settings.cardNo === cardNo);
  }

  private take(report: CardReport, process: DriverProcess): void {
    const seat = [...this.seats.values()].find(({ attempt, retry }) => attempt === report.attempt && !retry);
    if (!seat) return;
    if (report.kind === "warning") return seat.link.warn(report.text);
    if (report.kind === "online") {
      seat.onlineSince = performance.now();
      seat.used = seat.link.settings;
      this.proven = process;
      return seat.link.setState({ is: "online", model: report.model, process });
    }
    const error = MotionError.revive(report.error);
    // A new process has to reset the card. A wrong setting must not cost the servos that stayed energised.
    const keepsProcess = process === this.proven && seat.onlineSince === undefined && blamesSettings(error);
    if (keepsProcess) this.failed(seat, error, process);
    else this.lose([seat], error, process);
  }

  private lose(seats: readonly Seat[], error: MotionError, process: DriverProcess): void {
    const unattended = seats.filter((seat) => {
      const wasOnline = seat.onlineSince !== undefined;
      return this.failed(seat, error, process) > 0 && wasOnline;
    });
    // A library that has failed may be in any state, so it is loaded afresh once no card depends on it.
    if (process === this.process && [...this.seats.values()].every(({ retry }) => retry)) this.retire();
    // Only the return backs off: the stop never waits.
    for (const { link } of unattended) this.secure(link.settings);
  }

  /** Gives the delay before the next try. */
  private failed(seat: Seat, error: MotionError, process?: DriverProcess): number {
    const entries = entriesOf(seat.link.settings.cardNo, process?.record.items() ?? []);
    seat.link.kept.keep(entries, seat.onlineSince === undefined ? undefined : error);
    if (performance.now() - (seat.onlineSince ?? Infinity) >= STEADY_MS) seat.failures = 0;
    seat.onlineSince = undefined;
    const delay = RETRY_MS[Math.min(seat.failures++, RETRY_MS.length - 1)] ?? 0;
    seat.retry = setTimeout(() => this.tryToOpen(seat), delay).unref();
    seat.link.setState({ is: "offline", error });
    return delay;
  }

  /** The process stops its axes and ends. A new one waits for the library until then. */
  private retire(): void {
    this.process?.send({ kind: "exit" });
    this.process?.hold(false);
    this.process = undefined;
  }
}
