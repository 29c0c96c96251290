import type { NodeAPI, NodeDef } from "node-red";
import { serveEditor } from "../sidebar/routes/serve";
import { DeployedCard, type CardNode } from "./deployed-card";
import { createPool } from "./deploys";

export default function register(RED: NodeAPI): void {
  const pool = createPool(RED);
  const deployed = new Map<string, DeployedCard>();
  serveEditor(RED, deployed, pool);
  function create(this: CardNode, config: NodeDef): void {
    RED.nodes.createNode(this, config);
    const card = new DeployedCard(this, { ...config }, pool);
    this.deployedCard = card;
    deployed.set(this.id, card);
    this.on("close", (removed: boolean, done: () => void) => {
      deployed.delete(this.id);
      card.close(removed);
      done();
    });
  }
  RED.nodes.registerType("m114-card", create);
}
