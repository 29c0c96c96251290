import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join, relative } from "node:path";
import { lockLibrary } from "../../lib/server/library-lock";
import { useScratch } from "../support/native/scratch";

const STAY = "process.stdin.resume()";
const HANG = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60000)";

const HAS_LOCK = ["win32", "linux"].includes(process.platform);

(HAS_LOCK ? describe : describe.skip)("the library's lock", () => {
  const scratch = useScratch();
  let library, owner;
  beforeEach(() => {
    library = scratch.write("PCI_M114.dll", "");
  });
  afterEach(async () => {
    owner?.kill("SIGKILL");
    (await lockLibrary(library, { waitMs: 20_000 }))();
  });

  async function startOwner(afterwards: string) {
    const script = `require("./lib/server/library-lock").lockLibrary(process.argv[1], { waitMs: 0 })
      .then(() => process.stdout.write("locked", () => { ${afterwards} }))`;
    owner = spawn(process.execPath, ["-r", "tsx/cjs", "-e", script, library], {
      cwd: join(__dirname, "../.."),
    });
    await once(owner.stdout, "data");
  }

  for (const [state, afterwards] of Object.entries({ runs: STAY, hangs: HANG })) {
    it(`waits, then names an owner that ${state}, and its Node-RED`, async () => {
      await startOwner(afterwards);
      const start = performance.now();
      await assert.rejects(lockLibrary(relative(".", library), { waitMs: 120 }), {
        code: "CARD_OFFLINE",
        message: new RegExp(
          `in use by process ${owner.pid}, .*Node-RED with process id ${process.pid}\\. Stop`,
        ),
      });
      assert.ok(performance.now() - start >= 120);
    });
  }

  it("passes to the one who waits when its owner is killed", async () => {
    await startOwner(STAY);
    const waiting = lockLibrary(library, { waitMs: 20_000 });
    await assert.rejects(lockLibrary(library, { waitMs: 0 }), new RegExp(`by process ${owner.pid},`));
    owner.kill("SIGKILL");
    const release = await waiting;
    await assert.rejects(lockLibrary(library, { waitMs: 0 }), new RegExp(`by process ${process.pid},`));
    release();
  });

  it("does not keep its owner alive", async () => {
    await startOwner("");
    assert.equal(owner.exitCode ?? (await once(owner, "exit"))[0], 0);
  });

  it("has one owner among many who ask at once, and a second release frees nothing", async () => {
    const tries = await Promise.allSettled([1, 2, 3, 4].map(() => lockLibrary(library, { waitMs: 0 })));
    const winners = tries.filter(({ status }) => status === "fulfilled");
    assert.equal(winners.length, 1);
    winners[0].value();
    const release = await lockLibrary(library, { waitMs: 5000 });
    winners[0].value();
    await assert.rejects(lockLibrary(library, { waitMs: 0 }), { code: "CARD_OFFLINE" });
    release();
  });

  it("leaves another library free", async () => {
    const release = await lockLibrary(library, { waitMs: 0 });
    await assert.doesNotReject(async () => (await lockLibrary(scratch.path("other.dll"), { waitMs: 0 }))());
    release();
  });
});
