import type { NodeAPI, NodeDef } from "node-red";
import { poolFor } from "./deploys";
import { CardHandle } from "./handle";
import type { CardNode } from "./handle";

export default function register(RED: NodeAPI): void {
  const pool = poolFor(RED);
  function create(this: CardNode, config: NodeDef): void {
    RED.nodes.createNode(this, config);
    const handle = new CardHandle(this, { ...config }, pool);
    this.handle = handle;
    this.on("close", (removed: boolean, done: () => void) => {
      handle.close(removed);
      done();
    });
  }
  RED.nodes.registerType("m114-card", create);
}
