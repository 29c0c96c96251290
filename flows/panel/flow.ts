// The operator panel: its page, and one of each widget on the simulated gantry.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { spec as axis } from "../../nodes/axis/spec";
import { spec as home } from "../../nodes/home/spec";
import { debug, GANTRY, inject, motion, tab } from "../kit/nodes";
import { idOf, Sheet, wire, type Placed } from "../kit/sheet";
import type { WidgetFlow } from "./widget";
import * as widgets from "./widgets";

const INFO =
  "Deploy, then open /dashboard/gantry on Node-RED's address. It needs the package @flowfuse/node-red-dashboard. Each widget is a subflow: open one to choose its card and axes.";

const BASE = {
  ...{ id: idOf("panel", "base"), type: "ui-base", name: "Machine", path: "/dashboard" },
  ...{ headerContent: "page", titleBarStyle: "fixed", navigationStyle: "none", allowInstall: false },
  // The widgets say so themselves, and these notices would cover them.
  ...{ showDisconnectNotification: false, showReconnectNotification: false },
  ...{ includeClientData: true, acceptsClientConfig: ["ui-notification", "ui-control"] },
};

const THEME = {
  ...{ id: idOf("panel", "theme"), type: "ui-theme", name: "Panel" },
  colors: {
    surface: "#1c2733",
    primary: "#0b6bcb",
    bgPage: "#eef1f5",
    groupBg: "#ffffff",
    groupOutline: "#d7dde5",
  },
  sizes: {
    density: "default",
    pagePadding: "12px",
    groupGap: "12px",
    groupBorderRadius: "10px",
    widgetGap: "8px",
  },
};

const PAGE = {
  ...{ id: idOf("panel", "page"), type: "ui-page", name: "Gantry", path: "/gantry", icon: "axis-arrow" },
  ...{ ui: BASE.id, theme: THEME.id, layout: "grid", order: 1, visible: true, disabled: false },
  breakpoints: [
    { name: "Phone", px: 0, cols: 4 },
    { name: "Upright tablet", px: 660, cols: 8 },
    { name: "Panel", px: 980, cols: 12 },
  ],
};

export const PANEL_PATH = BASE.path + PAGE.path;

export function operatorPanel(): object[] {
  const sheet = new Sheet("operator-panel");
  const definitions: object[] = [];
  const groups = new Map<string, object>();

  function group(name: string): string {
    const id = idOf("panel", "group", name);
    const looks = {
      width: 4,
      height: 1,
      showTitle: true,
      className: "m114-group",
      visible: true,
      disabled: false,
      groupType: "default",
    };
    if (!groups.has(id))
      groups.set(id, { id, type: "ui-group", name, page: PAGE.id, order: groups.size + 1, ...looks });
    return id;
  }

  let count = 0;
  function add(widget: WidgetFlow, place: string, values?: Record<string, string>): Placed {
    definitions.push(...widget.definition());
    count++;
    return sheet.place(280, 60 + 60 * count, widget.instance(place, count, values));
  }

  const sources = [
    add(widgets.stopButton(), BASE.id),
    add(widgets.readouts(), group("Axes")),
    add(widgets.controls(), group("Axes"), { AXES: "z,x,y" }),
    add(widgets.jogPad(), group("Jog")),
  ];
  const program = add(widgets.program(), group("Program"));
  sources.push(program, add(widgets.lamps(), group("Signals")), add(widgets.chart(), group("Trend")));
  const alarms = Object.assign(add(widgets.alarms(), group("Alarms")), { x: 660, y: 280 });
  for (const source of sources) wire(source, alarms);
  wire(program, sheet.place(600, 440, debug("M-codes", "payload")), 1);

  const payload = readFileSync(join(__dirname, "program", "sample.nc"), "utf8").replaceAll("\r\n", "\n");
  const props = [{ p: "payload" }, { p: "filename", v: "plate.nc", vt: "str" }];
  const sample = inject("Open a sample", { once: true, props, payload, payloadType: "str" });
  wire(sheet.place(40, program.y, sample), program);
  sheet.row(
    40,
    560,
    inject("Start"),
    motion(axis, "Enable", { axis: "all", action: "enable" }),
    motion(home, "Home z, x, y", { axis: "z,x,y", whenBusy: "refuse" }),
    debug("Finished", "m114"),
  );
  return [
    ...definitions,
    ...tab(sheet, "Operator panel", INFO),
    GANTRY,
    BASE,
    THEME,
    PAGE,
    ...groups.values(),
  ];
}
