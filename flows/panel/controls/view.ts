import { connect, type Widget } from "../shared/link";
import { computed } from "../shared/vue";

export function setup(widget: Widget): object {
  const link = connect(widget);
  /** The button to press on the way to a machine that is ready. */
  const next = computed(() => {
    const axes = Object.values(link.status.value);
    if (link.machine.value?.wantsReset || axes.some(({ fault }) => fault)) return "reset";
    if (axes.some(({ enabled }) => !enabled)) return "enable";
    return axes.some(({ homed }) => !homed) ? "home" : undefined;
  });
  function press(action: string): void {
    link.notice.value = "";
    link.ask(action);
  }
  return {
    ...link,
    next,
    press,
    buttons: { enable: "Enable", home: "Home", reset: "Reset", disable: "Disable" },
  };
}
