import { connect, type Widget } from "../shared/link";
import { computed } from "../shared/vue";

export function setup(widget: Widget): object {
  const link = connect(widget);
  /** The button to press on the way to a machine that is ready. */
  const next = computed(() => {
    const axes = Object.values(link.status.value);
    if (axes.some(({ fault }) => fault)) return "reset";
    if (axes.some(({ enabled }) => !enabled)) return "enable";
    return axes.some(({ homed }) => !homed) ? "home" : undefined;
  });
  return { ...link, next, buttons: { enable: "Enable", home: "Home", reset: "Reset", disable: "Disable" } };
}
