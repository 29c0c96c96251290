import type { NodeAPI } from "node-red";
import { PLUGIN } from "./api";

/** The card's node registers the routes, because its form needs them too. */
export default function register(RED: NodeAPI): void {
  RED.plugins.registerPlugin(PLUGIN, { type: "m114" });
}
