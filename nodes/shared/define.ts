// Makes a node from what is its own. Reading fields, outcomes, the status line and clean-up are shared.
import type { Node, NodeAPI, NodeCredentials, NodeDef } from "node-red";
import type { Fields, ValuesOf } from "../../lib/contract/fields";
import type { Outcome } from "../../lib/contract/outcome";
import { CardUser } from "./card-user";
import { Inbox, type InputHandler } from "./inbox";
import type { NodeSpec } from "./spec";
import type { Turn } from "./turn";
import { axesIn, type Config } from "./values";

export type NodeModule = (RED: NodeAPI) => void;

export interface Behaviour<F extends Fields> extends Partial<InputHandler<F>> {
  /** Runs once at each deploy of the node, for one that watches by itself. What it throws goes to Catch. */
  start?(user: CardUser): Promise<void>;
  readonly credentials?: NodeCredentials<Record<string, unknown>>;
}

/** The status line shows the axes from the start, where the form names them. */
async function showAxes(user: CardUser, { axis }: Fields): Promise<void> {
  const values = await user.settings(axis ? { axis } : {}).catch(() => ({}));
  user.line.axes ??= axesIn(values);
  user.line.refresh();
}

export function defineNode<F extends Fields>(spec: NodeSpec<F>, behaviour: Behaviour<F>): NodeModule {
  return (RED) => {
    function create(this: Node, config: NodeDef): void {
      RED.nodes.createNode(this, config);
      const user = new CardUser(RED, this, config as unknown as Config);
      if (behaviour.run) {
        const inbox = new Inbox(user, spec, behaviour as InputHandler<F>);
        this.on("input", (msg, send, done) => inbox.take(msg, send, done));
      }
      showAxes(user, spec.fields)
        .then(() => behaviour.start?.(user))
        // Catch nodes do not listen until the whole flow has started.
        .catch((error: unknown) => setImmediate(() => user.guard(() => user.fail(error))));
    }
    RED.nodes.registerType(spec.type, create, { credentials: behaviour.credentials });
  };
}

/** A node that gives the card one command for each message. */
export function commandNode<F extends Fields>(
  spec: NodeSpec<F>,
  command: (values: ValuesOf<F>, turn: Turn) => Promise<Outcome>,
  overtakes?: InputHandler<F>["overtakes"],
): NodeModule {
  return defineNode(spec, {
    run: async (values, turn) => ({ outcome: await command(values, turn) }),
    overtakes,
  });
}
