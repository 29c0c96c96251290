// The driver process. Its one argument is the library's path; without it, the cards are simulated.
import { MotionError } from "../contract/errors";
import type { ToDriver } from "../contract/protocol";
import { openBus } from "./bus";
import { send, sendRecord } from "./channel";
import { detectCards } from "./detect";
import { startGuard } from "./guard";
import { flightRecorder } from "./recorder";
import { cancelRequests, fail, noticesTaken, run } from "./requests";
import { Stations } from "./stations";

const library = process.argv[2];
// A simulated machine ends with its process, so it needs no guard.
const tellGuard = library === undefined ? undefined : startGuard(library);
const bus = openBus(library);
// Each card that is opened reports the failure.
bus.catch(() => undefined);
const stations = new Stations(bus, tellGuard);
let leaving = false;

function leave(exitCode: number): void {
  if (leaving) return;
  leaving = true;
  const exit = (): never => process.exit(exitCode);
  // The last outcomes are sent before the process ends.
  void stations.closeAll().then(
    () => setImmediate(exit),
    () => setImmediate(exit),
  );
}

function receive(message: ToDriver): void {
  for (const station of stations.all()) station.heard();
  const station = "cardNo" in message ? stations.find(message.cardNo) : undefined;
  switch (message.kind) {
    case "request":
      if (message.operation === "detectCards") return detectCards(message, bus);
      if (station) return run(message, station);
      return fail(
        message.id,
        new MotionError("CARD_OFFLINE", "The card is closed. Wait until it is online."),
      );
    case "taken":
      return noticesTaken(message.id, message.notices);
    case "ping":
      for (const { card } of stations.all()) card.scheduler.sawTicket(message.ticket);
      sendRecord();
      return send({ kind: "pong" });
    case "cancel":
      if (!station) return;
      flightRecorder.event(message.cardNo, "node-closed", message.owner);
      station.slot.catchUp?.();
      station.card.cancel(message.owner);
      return cancelRequests(station, message.owner);
    case "open":
      return leaving ? undefined : stations.open(message.settings, message.attempt);
    case "secure":
      return leaving ? undefined : stations.secure(message.settings);
    case "rename":
      if (station) station.card.settings.name = message.name;
      return;
    case "close":
      return stations.close(message.cardNo);
    case "exit":
      return leave(0);
  }
}

process.on("message", receive);
process.on("disconnect", () => leave(0));
// A service manager signals every process of Node-RED's group at once, and the axes must still be stopped.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => leave(0));
process.on("uncaughtException", (error) => {
  // After a second error the clean way out cannot be trusted. A new process stops the axes.
  if (leaving) process.exit(1);
  flightRecorder.event(undefined, "crash", error.stack);
  sendRecord();
  send({ kind: "crash", text: MotionError.from(error).message });
  leave(1);
});
if (!process.connected) leave(0);
