import { RED, type Translator } from "../shared/editor/red";
import { Strings } from "../shared/editor/strings";
import { PLUGIN } from "./api";
import { Sidebar } from "./editor/sidebar";

export default {
  type: "m114",
  onadd(this: Translator): void {
    const strings = new Strings(this);
    const sidebar = new Sidebar(strings);
    RED.sidebar.addTab({
      id: PLUGIN,
      label: strings.text("name"),
      name: strings.text("title"),
      iconClass: "fa fa-arrows",
      content: sidebar.element,
      action: "m114:show-sidebar",
      pinned: true,
      // Users jog with a form open to teach a position, and the stop button must work then.
      enableOnEdit: true,
    });
    RED.actions.add("m114:show-sidebar", () => RED.sidebar.show(PLUGIN), {
      label: strings.text("action.show"),
    });
    RED.actions.add("m114:stop-all-axes", () => sidebar.stop(), { label: strings.text("stop.button") });
  },
};
