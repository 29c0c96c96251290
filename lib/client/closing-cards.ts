// A card that closes ramps its axes down, and no request reaches it. A stop that cannot wait goes to its process.
import type { StopMode } from "../contract/requests/axis";
import type { DriverProcess } from "./driver-process";

/** Every process that has had a card online and may still run, even one that was told to exit. */
const processes = new Set<DriverProcess>();

export function rememberProcess(process: DriverProcess): void {
  for (const known of processes) if (known.causeOfEnd) processes.delete(known);
  processes.add(process);
}

/** A ramp is left out, because those cards are ramping down already. */
export function stopClosingCards(mode: StopMode = "ramp"): void {
  if (mode !== "ramp") for (const process of processes) process.send({ kind: "stopClosing", mode });
}
