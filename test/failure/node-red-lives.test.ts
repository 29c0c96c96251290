import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { NODES as OUR_NODES } from "../../scripts/manifest";
import { compile } from "../support/native/compiler";
import { needsCompiler } from "../support/native/rig";
import { useScratch } from "../support/native/scratch";
import { NodeRedProcess } from "../support/node-red-process";
import { eventually } from "../support/wait";
import { MAIN, NODES, onlyOnLinux, startCell } from "./cell";
import type { Cell } from "./cell";
import { clientOf, httpFlow } from "./http-flow";
import type { Client } from "./http-flow";

const GO_TO = { id: "go", type: "m114-move", axis: "x", position: "payload.to", positionType: "msg" };

/** Sends a batch of moves, and counts their errors. The batch's last one answers with the heap's size. */
const FLOOD = [
  {
    id: "flood",
    type: "function",
    func: `flow.set("batch", { request: msg, left: msg.payload.count });
      return [Array.from({ length: msg.payload.count }, () => ({ payload: { to: 1 } }))];`,
    wires: [["go"]],
  },
  { id: "failures", type: "catch", scope: ["go"], wires: [["count"]] },
  {
    id: "count",
    type: "function",
    libs: ["v8", "vm"].map((module) => ({ var: module, module })),
    func: `const batch = flow.get("batch");
      if (msg.error.code !== "CARD_OFFLINE" || --batch.left > 0) return null;
      if (batch.request.payload.weigh) {
        v8.setFlagsFromString("--expose-gc");
        vm.runInNewContext("gc")();
      }
      return { ...batch.request, payload: v8.getHeapStatistics().used_heap_size };`,
  },
];

describe("a real Node-RED", function () {
  this.timeout(180_000);
  const scratch = useScratch();
  let red: NodeRedProcess, client: Client, cell: Cell;

  before(async function () {
    needsCompiler(this);
    [red, cell] = await Promise.all([NodeRedProcess.start(), startCell()]);
    client = clientOf(red);
  });
  after(async () => {
    await red?.stop();
    await cell?.close();
  });

  it("answers an HTTP request after its move", async () => {
    await red.deploy(cell.flow([...NODES, GO_TO]));
    await client.online();
    await client.done("enable-card");
    const { m114, payload } = await client.send("go", { to: 1.25 });
    assert.deepEqual([m114.positions, payload], [{ x: 1.25 }, { to: 1.25 }]);
    assert.equal(await cell.rig.card(0, "truePosition", 0), 125);
  });

  for (const type of ["full", "flows", "nodes"] as const) {
    it(`stops a move, a run, a homing, a path and a pulse train on a ${type} deploy, and keeps the servos on`, async () => {
      await red.deploy(cell.flow());
      await cell.setGoing(client);
      const drivers = await cell.drivers();
      await red.deploy(cell.flow(NODES.map((node) => ({ ...node, name: "changed" }))), type);
      const axes = await eventually(async () => {
        const axes = await client.online();
        return axes.every(({ state }) => state === "standstill") && axes;
      });
      assert.deepEqual(await cell.speeds(), [0, 0, 0, 0, 0]);
      assert.equal(Math.round(axes[0].position * 100), await cell.rig.card(0, "truePosition", 0));
      assert.deepEqual(await cell.outputs(), { train: false, brake: false, spindle: true });
      assert.deepEqual(await cell.drivers(), drivers);
    });
  }

  it("answers each of 100,000 commands while every library call fails, and its heap stays flat", async () => {
    const flow = cell.flow([...NODES, GO_TO, ...FLOOD]);
    flow.find(({ id }) => id === "catch").uncaught = true;
    await red.deploy(flow);
    await client.online();
    await cell.rig.misbehave({ name: "*", error: -14802 });
    await eventually(async () => (await client.send("status-card")).error?.code === "CARD_OFFLINE");
    const heaps = [];
    for (let batch = 1; batch <= 100; batch++) {
      const weigh = batch === 10 || batch === 100;
      const { payload } = await client.send("flood", { count: 1000, weigh });
      if (weigh) heaps.push(payload);
    }
    // Less than the smallest object for each command.
    assert.ok(heaps[1] - heaps[0] < 90_000 * 24, `The heap went from ${heaps.join(" to ")} bytes.`);
    await cell.rig.behave();
  });

  it("tells Catch what is wrong with each of five libraries, and keeps its palette", async function () {
    onlyOnLinux(this, "These are Linux libraries; `npm run test:windows` has the DLLs.");
    const source = "int helper(void); short _m114_open(short *count) { return helper(); }";
    const helper = await compile({
      source: "int helper(void) { return 0; }",
      flags: ["-Wl,-soname,libtpm.so"],
    });
    const narrow = readFileSync(helper);
    const [ELF_CLASS, ELF_MACHINE, INTEL_386] = [4, 18, 3];
    narrow.writeUInt8(1, ELF_CLASS);
    narrow.writeUInt16LE(INTEL_386, ELF_MACHINE);
    const complaints = [
      [scratch.path("absent.so"), /There is no file .* Correct the card's library path/],
      [await scratch.build("needy.so", { source, flags: [helper] }), /needs libtpm\.so.* Put a 64-bit/],
      [scratch.write("narrow.so", narrow), /is 32-bit \(x86\).* Install the 32-bit/],
      [await scratch.build("other.so", { source: "int other;" }), /does not export _m114_open.* Choose/],
      [scratch.write("text.so", "[Axis0]"), /is not a library.* Choose/],
    ] as const;
    const cards = complaints.map(([library], place) => ({ ...MAIN, id: `card${place}`, library }));
    const readers = cards.map(({ id }) => ({ id: `status-${id}`, type: "m114-status", card: id }));
    await red.deploy(httpFlow(cards, readers));
    for (const [place, [, complaint]] of complaints.entries()) {
      // On a busy computer the first answer may be that the card is still opening.
      const { error } = await eventually(async () => {
        const answer = await client.send(readers[place].id);
        return !/did not open within/.test(answer.error.message) && answer;
      });
      assert.equal(error.code, "CARD_OFFLINE");
      assert.match(error.message, complaint);
    }
    const sets = await (await fetch(`${red.url}nodes`, { headers: { Accept: "application/json" } })).json();
    const loaded = sets.flatMap(({ enabled, err, types }) => (enabled && !err ? types : []));
    for (const { type } of OUR_NODES) assert.ok(loaded.includes(type), type);
  });
});
