// A real Mosquitto on a free port of loopback.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { eventually } from "./wait";

export const MOSQUITTO = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"]
  .flatMap((folder) => [join(folder, "mosquitto"), join(folder, "mosquitto.exe")])
  .find(existsSync);

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Resolves only once this broker has the port, so no test talks to another. */
export async function startMosquitto(): Promise<{ port: number; stop: () => Promise<void> }> {
  if (!MOSQUITTO) throw new Error("Install Mosquitto to run this test.");
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), "m114-mosquitto-"));
  const settings = join(folder, "mosquitto.conf");
  writeFileSync(settings, `listener ${port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n`);
  const child = spawn(MOSQUITTO, ["-c", settings], { stdio: ["ignore", "ignore", "pipe"] });
  const closed = once(child, "close");
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  async function stop(): Promise<void> {
    child.kill();
    await closed;
    rmSync(folder, { recursive: true, force: true });
  }
  try {
    await eventually(
      () => /version \S+ running/.test(log),
      () => log,
    );
  } catch (error) {
    await stop();
    throw error;
  }
  return { port, stop };
}
