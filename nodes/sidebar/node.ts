import type { NodeAPI } from "node-red";
import { PLUGIN } from "./api";

/** The routes come with the card's node, since its form needs them too. */
export default function register(RED: NodeAPI): void {
  RED.plugins.registerPlugin(PLUGIN, { type: "m114" });
}
