// A node that runs the benchmark's trials inside Node-RED. Whatever ends a message is wired to it.
import type { Node, NodeAPI, NodeDef, NodeMessage } from "node-red";
import { TRIALS, type Flow, type Message } from "./trials";

export interface Order {
  readonly trial: keyof typeof TRIALS;
  readonly options: unknown;
}
export type Answer = { result: unknown } | { error: string };

export default function register(RED: NodeAPI): void {
  RED.nodes.registerType("bench-probe", function (this: Node, config: NodeDef) {
    RED.nodes.createNode(this, config);
    const waiting = new Map<unknown, (msg: Message) => void>();
    let lastNumber = 0;
    this.on("input", (msg: NodeMessage) => {
      const { probeNumber }: Message = msg;
      waiting.get(probeNumber)?.(msg);
      waiting.delete(probeNumber);
    });
    const flow: Flow = {
      call: (id, msg) =>
        new Promise((resolve, reject) => {
          waiting.set(++lastNumber, (end) =>
            end.error ? reject(new Error(end.error.message)) : resolve(end),
          );
          RED.nodes.getNode(id).receive({ ...msg, probeNumber: lastNumber });
        }),
      share: (name, value) => this.context().global.set(name, value),
    };
    process.on("message", (order: Order | string) => {
      if (typeof order === "string") return;
      const answer = (reply: Answer): unknown => process.send?.(reply);
      Promise.resolve(TRIALS[order.trial](flow, order.options as never)).then(
        (result) => answer({ result }),
        (error: Error) => answer({ error: error.message }),
      );
    });
  });
}
