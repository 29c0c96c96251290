import type { NodeAPI, NodeDef } from "node-red";
import { serveEditor } from "../sidebar/routes/serve";
import { poolFor } from "./deploys";
import { CardHandle } from "./handle";
import type { CardNode } from "./handle";

export default function register(RED: NodeAPI): void {
  const pool = poolFor(RED);
  const deployed = new Map<string, CardHandle>();
  serveEditor(RED, deployed, pool);
  function create(this: CardNode, config: NodeDef): void {
    RED.nodes.createNode(this, config);
    const handle = new CardHandle(this, { ...config }, pool);
    this.handle = handle;
    deployed.set(this.id, handle);
    this.on("close", (removed: boolean, done: () => void) => {
      deployed.delete(this.id);
      handle.close(removed);
      done();
    });
  }
  RED.nodes.registerType("m114-card", create);
}
