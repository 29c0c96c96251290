// Builds a node from its spec and handlers, and adds field reading, outputs, the status line and clean-up.
import type { Node, NodeAPI, NodeCredentials, NodeDef } from "node-red";
import type { Fields, ValuesOf } from "../../lib/contract/fields";
import type { Outcome } from "../../lib/contract/outcome";
import { InputQueue, type InputHandler } from "./input-queue";
import type { MessageTask } from "./message-task";
import { NodeInstance } from "./node-instance";
import type { NodeSpec } from "./spec";
import { namedAxes, type Config } from "./values";

type NodeModule = (RED: NodeAPI) => void;

interface NodeHandlers<F extends Fields> extends Partial<InputHandler<F>> {
  /** Runs while Node-RED creates the node, before any message can arrive. Only for a node that has a card. */
  create?(instance: NodeInstance): void;
  /** Runs once at each deploy, for a node that sends without input. Its errors go to Catch nodes. */
  start?(instance: NodeInstance): Promise<void>;
  readonly credentials?: NodeCredentials<Record<string, unknown>>;
}

/** If the form names axes, the status line shows them before the first message. */
async function showAxes(instance: NodeInstance, { action, axis }: Fields): Promise<void> {
  const fields: Fields = axis ? { ...(action && axis.traits.conditions?.action && { action }), axis } : {};
  const values = await instance.readFields(fields).catch(() => ({}));
  instance.statusLine.axes ??= namedAxes(values);
  instance.statusLine.refresh();
}

export function defineNode<F extends Fields>(spec: NodeSpec<F>, handlers: NodeHandlers<F>): NodeModule {
  return (RED) => {
    function create(this: Node, config: NodeDef): void {
      RED.nodes.createNode(this, config);
      const instance = new NodeInstance(RED, this, config as unknown as Config);
      if (handlers.run) {
        const queue = new InputQueue(instance, spec, handlers as InputHandler<F>);
        this.on("input", (msg, send, done) => queue.receive(msg, send, done));
      }
      if (!instance.linkError) instance.catchErrors(() => handlers.create?.(instance));
      showAxes(instance, spec.fields)
        .then(() => handlers.start?.(instance))
        // Catch nodes do not listen until the whole flow has started.
        .catch((error: unknown) => setImmediate(() => instance.catchErrors(() => instance.fail(error))));
    }
    RED.nodes.registerType(spec.type, create, { credentials: handlers.credentials });
  };
}

/** A node that gives the card one command for each message. */
export function commandNode<F extends Fields>(
  spec: NodeSpec<F>,
  command: (values: ValuesOf<F>, task: MessageTask) => Promise<Outcome>,
  traits: Omit<InputHandler<F>, "run">,
): NodeModule {
  return defineNode(spec, {
    run: async (values, task) => ({ outcome: await command(values, task) }),
    isCommand: (values) => !traits.isUrgent?.(values),
    ...traits,
  });
}
