// Stops a card's axes with the stop that the driver process uses.
import { readCard } from "../contract/card-settings";
import type { StopMode } from "../contract/requests/axis";
import type { Clock } from "../driver/clock";
import type { Library } from "../driver/library";
import { Card } from "../motion/core/card";
import type { FoundCard } from "./survey";

/** Resolves to whether every axis was seen at rest. The stops are sent before the first wait. */
export async function stopAllAxes(
  library: Library,
  { cardNo, model }: FoundCard,
  clock: Clock,
): Promise<boolean> {
  // One `Card` for each axis, so that an axis that cannot be read does not affect the others' stops.
  // It is never opened, because opening would reset the card and set its outputs.
  const stop = async (index: number, mode: StopMode): Promise<boolean> => {
    const settings = readCard({ backend: "library", cardNo, axes: [{ index, feedback: "none" }] });
    const card = new Card(library, settings, clock);
    const atRest = await card.stop(card.axes, mode).then(
      () => true,
      () => false,
    );
    await card.close("stopped");
    return atRest;
  };
  const stops = Array.from(
    { length: model.axes },
    async (_, index) => (await stop(index, "immediate")) || stop(index, "emergency"),
  );
  return (await Promise.all(stops)).every(Boolean);
}
