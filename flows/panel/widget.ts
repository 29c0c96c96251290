// One widget as a subflow: a status node and the page both feed a Function node, which answers the page.
import { spec as machine } from "../../nodes/machine/spec";
import type { NodeSpec } from "../../nodes/shared/spec";
import { spec as status } from "../../nodes/status/spec";
import { functionNode, templateText } from "../kit/bundle";
import { catcher, change, GANTRY, motion } from "../kit/nodes";
import { Sheet, wire, type Draft, type Placed } from "../kit/sheet";

export interface Property {
  name: string;
  label: string;
  /** `str`, `num`, or the type of a config node. */
  type: string;
  value: string;
}

export interface WidgetOptions {
  /** The folder of its view. */
  folder: string;
  name: string;
  icon: string;
  info: string;
  logic: { file: string; outputs: readonly string[] };
  /** Between readings, in ms. */
  interval?: number;
  axes?: string;
  properties?: Property[];
  /** It shows on every page, rather than in a group. */
  isEverywhere?: boolean;
  /** Tells readings from the other messages that the Function node gets. */
  marksReadings?: boolean;
}

const [SOURCES, LOGIC, TARGETS, PORTS] = [120, 520, 780, 840];
const PORT_NAMES = ["problem", "code"];

function isConfig({ type }: Property): boolean {
  return type !== "str" && type !== "num";
}

export class WidgetFlow {
  readonly sheet: Sheet;
  readonly logic: Placed;
  private readonly properties: Property[];
  private readonly motionNodes: Placed[] = [];
  private readonly inputs: object[] = [];
  private sourceY = 180;
  private targetY = 100;

  constructor(private readonly options: WidgetOptions) {
    const { folder, logic, interval = 200, axes = "all", isEverywhere } = options;
    this.sheet = new Sheet(`panel/${folder}`);
    this.properties = [
      { name: "CARD", label: "Card", type: "m114-card", value: "" },
      { name: "AXES", label: "Axes", type: "str", value: axes },
      isEverywhere
        ? { name: "PLACE", label: "Dashboard", type: "ui-base", value: "" }
        : { name: "PLACE", label: "Group", type: "ui-group", value: "" },
      ...(options.properties ?? []),
      { name: "PATIENCE", label: "Stale after, ms", type: "num", value: "1000" },
    ];
    this.logic = this.sheet.place(LOGIC, 140, functionNode("Decide", `panel/${logic.file}`, logic.outputs));
    const page = this.sheet.place(LOGIC, 40, {
      type: "ui-template",
      name: "Page",
      ...{ group: "", page: "", ui: "", [isEverywhere ? "ui" : "group"]: "${PLACE}" },
      templateScope: isEverywhere ? "widget:ui" : "local",
      ...{ order: 1, width: "0", height: "0", className: "", head: "" },
      ...{ passthru: false, storeOutMessages: false, resendOnRefresh: false },
      format: templateText(`panel/${folder}`),
    });
    wire(page, this.logic);
    wire(this.logic, page, "page");
    const reader = this.motion(status, "Status", { interval: String(interval) });
    const mark = options.marksReadings ? [change("A reading", { isReading: "true" })] : [];
    const { first, last } = this.sheet.row(SOURCES, 120, reader, ...mark);
    this.motionNodes.push(first);
    wire(last, this.logic);
  }

  /** A node that the Function node's output of this name commands. */
  command(output: string, spec: NodeSpec, name: string, fields: Record<string, unknown>): Placed {
    const node = this.sheet.place(TARGETS, this.targetY, this.motion(spec, name, fields));
    this.targetY += 60;
    this.motionNodes.push(node);
    wire(this.logic, node, output);
    return node;
  }

  watch(spec: NodeSpec, name: string, fields: Record<string, unknown>): void {
    this.motionNodes.push(this.source(this.motion(spec, name, fields)));
  }

  /** Sends the machine's state to the Function node, for its `MachineWatch`. */
  watchMachine(): void {
    const watcher = this.motion(machine, "State", { action: "watch" });
    const { first, last } = this.sheet.row(
      SOURCES,
      this.sourceY,
      watcher,
      change("Mark it", { isMachine: "true" }),
    );
    this.sourceY += 60;
    this.motionNodes.push(first);
    wire(last, this.logic);
  }

  input(draft: Draft): void {
    const { id, y } = this.source(draft);
    this.inputs.push({ x: 40, y, wires: [{ id }] });
  }

  /** The subflow and its nodes. */
  definition(): object[] {
    const { name, icon, info } = this.options;
    const errors = this.sheet.place(SOURCES, this.sourceY, catcher("Refusals and faults", this.motionNodes));
    wire(errors, this.logic);
    const subflow = {
      ...{ id: this.sheet.id, type: "subflow", name, info, category: "motion panel" },
      ...{ color: "#9fd0d8", icon: `font-awesome/fa-${icon}` },
      in: this.inputs,
      out: this.ports.map((output, place) => ({
        x: PORTS,
        y: this.targetY + 40 + 60 * place,
        wires: [{ id: this.logic.id, port: this.options.logic.outputs.indexOf(output) }],
      })),
      outputLabels: this.ports,
      env: this.properties.map((property) => {
        const { label, ...setting } = property;
        const input = isConfig(property)
          ? { type: "conf-types" }
          : { type: "input", opts: { types: [setting.type] } };
        return { ...setting, ui: { label: { "en-US": label }, ...input } };
      }),
    };
    return [subflow, ...this.sheet.nodes];
  }

  /** A use of it on the gantry. */
  instance(place: string, order: number, values: Record<string, string> = {}): Draft {
    const given: Record<string, string> = { CARD: GANTRY.id, PLACE: place, ...values };
    const env = this.properties
      .filter(({ name }) => name in given)
      .map((property) => ({
        name: property.name,
        value: given[property.name],
        type: isConfig(property) ? "conf-type" : property.type,
      }));
    return {
      type: `subflow:${this.sheet.id}`,
      name: this.options.name,
      outputs: this.ports.length,
      env: [...env, { name: "DB2_SF_ORDER", key: "DB2_SF_ORDER", value: String(order), type: "str" }],
    };
  }

  private get ports(): string[] {
    return PORT_NAMES.filter((name) => this.options.logic.outputs.includes(name));
  }

  private motion(spec: NodeSpec, name: string, fields: Record<string, unknown>): Draft {
    const axis = "axis" in fields || !("axis" in spec.fields) ? {} : { axis: "AXES", axisType: "env" };
    return motion(spec, name, { card: "${CARD}", ...axis, ...fields });
  }

  private source(draft: Draft): Placed {
    const node = this.sheet.place(SOURCES, this.sourceY, draft);
    this.sourceY += 60;
    wire(node, this.logic);
    return node;
  }
}
