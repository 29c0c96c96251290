// The tabs of the card's form. Node-RED's own cannot be reached with the keyboard.
import { create } from "../../shared/editor/row";

interface Tab {
  readonly button: JQuery;
  readonly page: JQuery;
}

export class Tabs<Name extends string> {
  readonly element = create("tabs").attr("role", "tablist");
  private readonly tabs = new Map<Name, Tab>();

  constructor(
    private readonly names: readonly Name[],
    private readonly onShow: (name: Name) => void,
  ) {
    for (const [at, name] of names.entries()) {
      const [buttonId, pageId] = [`m114-tab-${name}`, `m114-page-${name}`];
      const button = $('<button type="button" role="tab">')
        .attr({ id: buttonId, "aria-controls": pageId })
        .on("click", () => this.select(name))
        .on("keydown", ({ key }) => this.step(at, key));
      const page = create("page").attr({ id: pageId, role: "tabpanel", "aria-labelledby": buttonId });
      this.tabs.set(name, { button, page });
      this.element.append(button);
    }
  }

  page(name: Name): JQuery {
    return this.tabs.get(name)?.page ?? $();
  }

  label(name: Name, text: string, isFaulty: boolean): void {
    this.tabs.get(name)?.button.text(text).toggleClass("m114-faulty", isFaulty);
  }

  select(chosen: Name): void {
    for (const [name, { button, page }] of this.tabs) {
      button.attr({ "aria-selected": String(name === chosen), tabindex: name === chosen ? 0 : -1 });
      page.prop("hidden", name !== chosen);
    }
    this.onShow(chosen);
    this.element.parent()[0]?.scrollIntoView({ block: "start" });
  }

  private step(from: number, key: string | undefined): void {
    const step = key === "ArrowLeft" ? -1 : key === "ArrowRight" ? 1 : 0;
    const name = this.names.at((from + step) % this.names.length);
    if (step !== 0 && name) this.tabs.get(name)?.button.trigger("focus").trigger("click");
  }
}
