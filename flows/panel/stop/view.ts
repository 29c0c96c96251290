import type { MachineState } from "../../../lib/contract/machine";
import { connect, onWindow, type Widget } from "../shared/link";
import { computed } from "../shared/vue";

const WARNINGS: Partial<Record<MachineState, string>> = {
  held: "Held",
  stopped: "Stopped: press Reset",
  aborted: "Aborted: press Reset",
};

export function setup(widget: Widget): object {
  const link = connect(widget);
  const stop = (): void => link.ask("stop");
  onWindow("keydown", ({ key }) => key === "Escape" && stop());
  const warning = computed(() => {
    if (link.stale.value) return "No connection";
    const { state = "idle", wantsReset } = link.machine.value ?? {};
    const hasFault = Object.values(link.status.value).some(({ fault }) => fault);
    return link.notice.value || (WARNINGS[state] ?? (hasFault ? "Fault" : wantsReset ? "Alarm" : ""));
  });
  return { warning, stop };
}
