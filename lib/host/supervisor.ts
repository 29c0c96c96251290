// Keeps the cards of one library open: starts their driver process, and starts it again when it ends.
import { MotionError } from "../motion/errors";
import type { CardLink } from "./card-link";
import { DriverProcess } from "./driver-process";
import { planLaunch } from "./launch-plan";
import type { CardReport } from "./protocol";
import { entriesOf } from "./record";

/** The first try comes at once, since an axis may be running with nobody to stop it. */
const RETRY_MS = [0, 250, 500, 1000, 2000, 4000, 8000, 15_000];
/** A card that stayed online for this long starts again from the first delay. */
const STEADY_MS = 10_000;

interface Seat {
  readonly link: CardLink;
  attempt: number;
  failures: number;
  onlineSince?: number;
  retry?: NodeJS.Timeout;
}

export class Supervisor {
  private readonly seats = new Map<CardLink, Seat>();
  private process: DriverProcess | undefined;
  private lastAttempt = 0;
  private held = true;

  /** Opens the card with its present settings, or opens it anew. */
  open(link: CardLink): void {
    clearTimeout(this.seats.get(link)?.retry);
    const seat = { link, attempt: 0, failures: 0 };
    this.seats.set(link, seat);
    link.setState({ is: "opening" });
    this.tryToOpen(seat);
  }

  close(link: CardLink): void {
    clearTimeout(this.seats.get(link)?.retry);
    this.seats.delete(link);
    const { name, cardNo } = link.settings;
    link.setState({
      is: "offline",
      error: new MotionError("CARD_OFFLINE", `Card "${name}": it was closed.`),
    });
    if (this.seats.size === 0) this.retire();
    else this.process?.send({ kind: "close", cardNo });
  }

  /** Whether the driver process keeps Node-RED's process alive. */
  hold(held: boolean): void {
    this.held = held;
    this.process?.hold(held);
  }

  private tryToOpen(seat: Seat): void {
    const { settings } = seat.link;
    seat.attempt = ++this.lastAttempt;
    seat.retry = undefined;
    try {
      this.process ??= this.launch(seat);
      this.process.send({ kind: "open", attempt: seat.attempt, settings });
    } catch (error) {
      this.failed(seat, MotionError.from(error));
    }
  }

  private launch({ link }: Seat): DriverProcess {
    const process: DriverProcess = new DriverProcess(planLaunch(link.settings), {
      report: (report) => this.take(report, process),
      ended: (error) => {
        if (process !== this.process) return;
        this.process = undefined;
        for (const seat of this.seats.values()) if (!seat.retry) this.failed(seat, error, process);
      },
    });
    process.hold(this.held);
    return process;
  }

  private take(report: CardReport, process: DriverProcess): void {
    const seats = [...this.seats.values()];
    const seat = seats.find(({ attempt, retry }) => attempt === report.attempt && !retry);
    if (!seat) return;
    if (report.kind === "warning") return seat.link.warn(report.text);
    if (report.kind === "online") {
      seat.onlineSince = performance.now();
      return seat.link.setState({ is: "online", model: report.model, process });
    }
    this.failed(seat, MotionError.revive(report.error), process);
    // A library that has failed may be in any state, so it is loaded afresh once no card depends on it.
    if (seats.every(({ retry }) => retry)) this.retire();
  }

  private failed(seat: Seat, error: MotionError, process?: DriverProcess): void {
    const entries = entriesOf(seat.link.settings.cardNo, process?.record.items() ?? []);
    seat.link.kept.keep(entries, seat.onlineSince === undefined ? undefined : error);
    if (performance.now() - (seat.onlineSince ?? Infinity) >= STEADY_MS) seat.failures = 0;
    seat.onlineSince = undefined;
    const delay = RETRY_MS[Math.min(seat.failures++, RETRY_MS.length - 1)];
    seat.retry = setTimeout(() => this.tryToOpen(seat), delay).unref();
    seat.link.setState({ is: "offline", error });
  }

  /** The process stops its axes and ends. A new one waits for the library until then. */
  private retire(): void {
    this.process?.send({ kind: "exit" });
    this.process?.hold(false);
    this.process = undefined;
  }
}
