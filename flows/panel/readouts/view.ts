import type { AxisStatus } from "../../../lib/contract/status";
import { connect, type Widget } from "../shared/link";
import { ref } from "../shared/vue";

function stateOf({ state, homed, fault }: AxisStatus): { text: string; tone: string } {
  if (fault) return { text: fault.code.toLowerCase().replaceAll("_", " "), tone: "bad" };
  if (state === "disabled") return { text: state, tone: "muted" };
  if (state === "standstill")
    return homed ? { text: "ready", tone: "good" } : { text: "not homed", tone: "warn" };
  return { text: state === "homing" || state === "stopping" ? state : "moving", tone: "accent" };
}

export function setup(widget: Widget): object {
  const decimals = ref(3);
  const link = connect<{ decimals: number }>(widget, (update) => {
    decimals.value = update.decimals ?? decimals.value;
  });
  return { ...link, decimals, stateOf };
}
