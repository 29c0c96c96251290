// Where the driver process finds its cards: behind TPM's library, or in the simulator.
import type { CardSettings } from "../contract/card-fields";
import type { Clock } from "../driver/clock";
import type { Library } from "../driver/library";
import type { SimulatedCard } from "../simulator/simulator";

/** What one card needs besides the library. */
export interface CardContext {
  readonly clock: Clock;
  readonly simulated?: SimulatedCard;
  /** Brings simulated time up to the present. */
  catchUp?(): void;
  /** Suits a simulated machine to new settings. `kept` has the indexes of the axes that stay as they are. */
  adapt?(settings: CardSettings, kept: readonly number[]): void;
  release?(): void;
}

export interface CardSource {
  /** The library is already open. */
  readonly library: Library;
  contextFor(settings: CardSettings): CardContext;
  close(): Promise<void>;
}
