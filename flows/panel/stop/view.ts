import { connect, onWindow, type Widget } from "../shared/link";
import { computed } from "../shared/vue";

export function setup(widget: Widget): object {
  const link = connect(widget);
  const stop = (): void => link.ask("stop");
  onWindow("keydown", ({ key }) => key === "Escape" && stop());
  const warning = computed(() => {
    if (link.stale.value) return "No connection";
    return link.notice.value || (Object.values(link.status.value).some(({ fault }) => fault) ? "Fault" : "");
  });
  return { warning, stop };
}
