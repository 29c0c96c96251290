import { RED, type Translator } from "../shared/editor/red";
import { Words } from "../shared/editor/words";
import { PLUGIN } from "./api";
import { Sidebar } from "./editor/sidebar";

export default {
  type: "m114",
  onadd(this: Translator): void {
    const words = new Words(this);
    const sidebar = new Sidebar(words);
    RED.sidebar.addTab({
      id: PLUGIN,
      label: words.text("name"),
      name: words.text("title"),
      iconClass: "fa fa-arrows",
      content: sidebar.element,
      action: "m114:show-sidebar",
      pinned: true,
      // A position is taught with a form open, and the stop must not be under a shade.
      enableOnEdit: true,
    });
    RED.actions.add("m114:show-sidebar", () => RED.sidebar.show(PLUGIN), {
      label: words.text("action.show"),
    });
    RED.actions.add("m114:stop-all-axes", () => sidebar.stop(), { label: words.text("stop.button") });
  },
};
