// The examples that are generated from this folder, by their file in examples/.
import { operatorPanel } from "./panel/flow";
import { pickAndPlace } from "./pick-and-place";
import { remoteControl } from "./remote/flow";
import { station } from "./station/flow";

export const GENERATED: Record<string, () => object[]> = {
  "operator-panel.json": operatorPanel,
  "pick-and-place.json": pickAndPlace,
  "remote-control.json": remoteControl,
  "station.json": station,
};
