// Real processes, started both ways. Build first: `npm run build`.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../scripts/manifest";
import { useScratch } from "../support/native/scratch";

const built = (file: string) => join(ROOT, "dist/lib", file);

for (const orphan of [false, true]) {
  describe(`a driver process, ${orphan ? "as an orphan" : "as a child"}`, () => {
    const scratch = useScratch();
    const saved = { ...process.env };
    afterEach(() => {
      for (const name of ["NODE_OPTIONS", "TMPDIR"]) {
        if (saved[name] === undefined) delete process.env[name];
        else process.env[name] = saved[name];
      }
    });

    async function start(code: string, plan = {}) {
      const { DriverProcess } = await import(built("client/driver-process.js"));
      const channel = `const { send } = require(${JSON.stringify(built("server/channel.js"))});`;
      const script = scratch.write("script.js", channel + code);
      let driver;
      const ended = new Promise<string>((resolve) => {
        const events = { ended: ({ message }) => resolve(message) };
        driver = new DriverProcess({ node: process.execPath, script, orphan, ...plan }, events);
      });
      return { driver, ended };
    }
    const endOf = async (code: string, plan?) => (await start(code, plan)).ended;

    it("passes on the message of a Node.js that refuses to start, and leaves no file", async () => {
      Object.assign(process.env, { NODE_OPTIONS: "--no-such-option", TMPDIR: scratch.path() });
      assert.match(
        await endOf(""),
        /exit code 9.*--no-such-option is not allowed.*Check the card's Node\.js/,
      );
      assert.deepEqual(
        readdirSync(scratch.path()).filter((name) => name.startsWith("pcx-")),
        [],
      );
    });

    it("passes on an error without its stack, and says when there is no such program", async () => {
      const message = await endOf(`require("no-such-module");`);
      assert.match(message, /exit code 1.*Cannot find module 'no-such-module'/);
      assert.doesNotMatch(message, / at |\n/);
      assert.match(await endOf("", { node: scratch.path("absent") }), /could not be started.*ENOENT/);
    });

    it("is never held up by its own output, of which only the end is kept", async () => {
      const flood = `const fs = require("fs");
        fs.writeSync(2, "x".repeat(5e6));
        setInterval(() => fs.fstatSync(2).size === 0 && fs.writeSync(2, " the end") && process.exit(3), 10);`;
      const message = await endOf(`send({ kind: "pong" }, () => { ${flood} });`);
      assert.match(message, /exit code 3.*x the end".*A new one/);
      assert.ok(message.length < 1000);
    });

    it("starts without a temporary folder", async () => {
      process.env.TMPDIR = scratch.path("absent");
      assert.match(await endOf("process.exit(4);"), /exit code 4/);
    });

    it("carries long messages intact, and is killed when it hangs", async () => {
      const { driver, ended } = await start(`process.on("message", ({ kind, id, request }) => {
        if (kind === "request") send({ kind: "result", id, result: [request, process.pid] }, () => { for (;;); });
      });`);
      const request = "軸\n".repeat(100_000);
      const [echo, pid] = await new Promise<unknown[]>((resolve, reject) =>
        driver.ask({ request }, { resolve, reject }),
      );
      driver.openingHangMs = 200;
      assert.match(await ended, /did not answer for 200 ms/);
      assert.deepEqual([echo === request, pid], [true, driver.child.pid]);
    });
  });
}
