// Where the driver process finds its cards: behind TPM's library, or in the simulator.
import type { CardSettings } from "../contract/card-fields";
import type { Clock } from "../driver/clock";
import type { Library } from "../driver/library";
import type { SimulatedCard } from "../simulator/simulator";

/** One card's place on the bus. */
export interface Slot {
  readonly clock: Clock;
  readonly simulated?: SimulatedCard;
  /** Brings simulated time up to the present. */
  catchUp?(): void;
  release?(): void;
}

export interface Bus {
  /** Open already. */
  readonly library: Library;
  slotFor(settings: CardSettings): Slot;
  close(): Promise<void>;
}

/** Only the side that is needed is loaded, so the simulator runs where koffi cannot. */
export async function openBus(libraryPath: string | undefined): Promise<Bus> {
  if (libraryPath === undefined) return (await import("./simulated-bus")).openSimulatedBus();
  return (await import("./library-bus")).openLibraryBus(libraryPath);
}
