// A TCP relay on loopback, in place of a network that stalls and drops.
import { once } from "node:events";
import { connect, createServer } from "node:net";
import type { Socket } from "node:net";

type Direction = "up" | "down";

export class Relay {
  port = 0;
  private readonly sockets = new Map<Socket, Direction>();
  private stalled: Direction[] = [];
  private isCut = false;
  private readonly server = createServer((client) => {
    if (this.isCut) return client.destroy();
    const target = connect(this.targetPort, "127.0.0.1");
    this.carry(client, target, "up");
    this.carry(target, client, "down");
  });

  private constructor(private readonly targetPort: number) {}

  static async to(port: number): Promise<Relay> {
    const relay = new Relay(port);
    await once(relay.server.listen(0, "127.0.0.1"), "listening");
    relay.port = relay.server.address().port;
    return relay;
  }

  /** Holds the bytes back, and loses none. `up` is from the client. */
  stall(...directions: Direction[]): void {
    this.stalled = directions;
    for (const [socket, direction] of this.sockets)
      socket[directions.includes(direction) ? "pause" : "resume"]();
  }

  cut(): void {
    this.isCut = true;
    for (const socket of this.sockets.keys()) socket.destroy();
  }

  mend(): void {
    this.isCut = false;
    this.stall();
  }

  close(): void {
    this.cut();
    this.server.close();
  }

  private carry(from: Socket, to: Socket, direction: Direction): void {
    this.sockets.set(from, direction);
    from.setNoDelay().on("data", (bytes) => to.write(bytes));
    from.on("error", () => to.destroy());
    from.on("close", () => this.sockets.delete(from) && to.end());
    if (this.stalled.includes(direction)) from.pause();
  }
}
