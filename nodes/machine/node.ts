import type { MachineOutcome, MachineStatus } from "../../lib/contract/machine";
import { inWords } from "../../lib/contract/phrase";
import type { StopMode } from "../../lib/contract/requests/axis";
import { defineNode } from "../shared/define";
import type { MessageTask, Reply } from "../shared/message-task";
import type { NodeInstance } from "../shared/node-instance";
import { MachineRecipes } from "../shared/recipes";
import { askToStop } from "../shared/refusal";
import { spec } from "./spec";

function toMessage({ state, override, alarms, cause }: MachineStatus): { payload: object; m114: object } {
  const inText = alarms.map(({ code, text, time }) => ({ code, message: inWords(text), time }));
  return { payload: { state, override, alarms: inText }, m114: cause ? { cause: inWords(cause) } : {} };
}

/** If no card answers, the last known status does. */
async function read(task: MessageTask): Promise<Reply> {
  const { link } = task.instance;
  const status = await task.ask("readMachine", {}).catch((error: unknown) => {
    if (link.machine && link.state.is !== "online") return link.machine;
    throw error;
  });
  const { payload, m114 } = toMessage(status);
  Object.assign(task.msg, { m114 });
  return { payload };
}

function watch(instance: NodeInstance): void {
  const { link } = instance;
  let last: string | undefined;
  const send = (): void => {
    if (!link.machine || instance.closed) return;
    const msg = toMessage(link.machine);
    const summary = JSON.stringify(msg);
    if (summary === last) return;
    last = summary;
    instance.catchErrors(() => instance.node.send(msg));
  };
  // Wait until the nodes wired to this one exist.
  setImmediate(() => {
    if (instance.closed) return;
    instance.onClose(link.listen({ machine: send }));
    send();
  });
}

function halts(action: string | undefined): action is "stop" | "hold" | "alarm" {
  return action === "stop" || action === "hold" || action === "alarm";
}

/** An alarm without a text still holds. */
async function haltAnyway(action: string, mode: StopMode | undefined, task: MessageTask): Promise<void> {
  await askToStop(task, "machine", { action: action === "stop" ? action : "hold", mode });
}

export default defineNode(spec, {
  create(instance) {
    const { statusLine, link } = instance;
    // At once, so that no `enable` from the same deploy can end a stop.
    instance.subscribe("controlMachine", {}, () => undefined);
    const show = (status: MachineStatus | undefined): void => {
      if (status?.state !== statusLine.machine?.state) statusLine.error = undefined;
      statusLine.machine = status;
      statusLine.refresh();
    };
    instance.onClose(link.listen({ machine: show }));
    show(link.machine);
  },

  async start(instance) {
    // An action that comes from a message is not known yet. It is checked when the message arrives.
    const chosen = await instance.readFields({ action: spec.fields.action }).catch(() => undefined);
    if (chosen?.action === "watch") watch(instance);
  },

  async run({ action, ...values }, task) {
    if (action === "read" || action === "watch") return read(task);
    const { RED, link } = task.instance;
    const ask = (): Promise<MachineOutcome> => task.ask("machine", { action, ...values });
    // A message that has an id already starts nothing.
    const starts = action === "start" && task.cycle === undefined;
    const { cycle, ...outcome } = await (starts ? new MachineRecipes(RED, link).startCycle(ask) : ask());
    if (cycle !== undefined) task.msg.m114Cycle = cycle;
    // An aborted message keeps its id, so that it can start nothing.
    if (action === "finish" && outcome.outcome === "done") delete task.msg.m114Cycle;
    return { outcome };
  },
  isUrgent: ({ action }) => halts(action),
  stopAnyway: ({ action, mode }, task) => (halts(action) ? haltAnyway(action, mode, task) : undefined),
});
