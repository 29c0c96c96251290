// The Home all button, and the order that it homes in.
import { axes } from "../../../lib/contract/fields";
import { ignoringErrors } from "../../../lib/contract/ignoring-errors";
import { button, create } from "../../shared/editor/row";
import { textOf } from "../../shared/editor/values";
import type { CardView } from "../api";
import type { Services } from "./services";
import { iconButton, readInput } from "./widgets";

/** The browser remembers a changed order, until the machine's default order changes. */
export function homeAllRow(
  { id, homingOrder = [] }: CardView,
  { strings, sender, showError }: Services,
): JQuery {
  const usual = homingOrder.join(", ");
  const key = `m114 homing order ${id} ${usual}`;
  const label = strings.text("homeAll.order");
  // A text area wraps, so a long order stays in view.
  const order = $('<textarea rows="1" spellcheck="false">')
    .attr({
      "aria-label": label,
      title: strings.text("homeAll.aboutOrder"),
      placeholder: strings.text("homeAll.empty"),
    })
    .val(ignoringErrors(() => localStorage.getItem(key)) ?? usual);
  order.on("input", () => ignoringErrors(() => localStorage.setItem(key, textOf(order.val()))));
  const restore = iconButton("undo", strings.text("homeAll.restore", { usual })).on("click", () => {
    order.val(usual);
    ignoringErrors(() => localStorage.removeItem(key));
  });
  const start = button(strings.text("homeAll.button")).on("click", () => {
    const axis = readInput(axes(), order, showError);
    if (axis) sender.send("homeAll", { axis });
  });
  return create("buttons").addClass("m114-home-all").append(start, order, restore);
}
