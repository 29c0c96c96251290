import assert from "node:assert/strict";
import { LibraryError } from "../../lib/driver/errors";
import { WATCH_BUFFER } from "../../lib/motion/io/motionnet";
import { Slave } from "../../lib/simulator/motionnet";
import { begin } from "../path/bench";
import { machine } from "../support/machine";

// The simulated ring, as inputs/outputs: slave 0 has 16/16, 1 32/0, 2 0/32, 3 8/8, 4 48/48. 40 is not digital.
describe("Motionnet", () => {
  it("starts each ring in the known order, and lists its slaves", async () => {
    const m = await machine();
    const slaves = await m.run("scanRings", { baudRate: "10" });
    assert.deepEqual(m.calls, [
      ["set_ring_config", 0, 0, 2],
      ["open_mnet", 0],
      ["mnet_set_ring_config", 0, 2],
      ["mnet_reset_ring", 0],
      ["mnet_start_ring", 0],
      ["set_ring_config", 0, 1, 2],
      ["mnet_set_ring_config", 1, 2],
      ["mnet_reset_ring", 1],
    ]);
    assert.deepEqual(slaves[0], {
      ring: 0,
      slave: 0,
      type: 0xb2,
      digital: true,
      inputs: [0, 1],
      outputs: [2, 3],
    });
    assert.deepEqual(
      slaves.map(({ slave, digital }) => [slave, digital]),
      [
        [0, true],
        [1, true],
        [2, true],
        [3, true],
        [4, true],
        [40, false],
      ],
    );
  });

  it("reads and writes bits, ports and whole slaves, with no scan before", async () => {
    const m = await machine();
    m.sim.trip(1, "slave-input", 0x8000_1204);
    const read = (where) => m.run("readSlave", { slave: 1, ...where });
    assert.deepEqual(
      [
        await read({}),
        await read({ port: 1 }),
        await read({ port: 1, bit: 4 }),
        await read({ bit: 3 }),
        await read({ bit: 31 }),
      ],
      [0x8000_1204, 0x12, true, false, true],
    );
    await m.run("writeSlave", { slave: 2, value: 0xf000_00a5 });
    await m.run("writeSlave", { slave: 2, bit: 31, value: false });
    await m.run("writeSlave", { slave: 2, port: 0, bit: 1, value: true });
    await m.run("writeSlave", { slave: 0, port: 3, value: 9 });
    assert.deepEqual(
      [m.sim.slavePorts(2), m.sim.slavePorts(0)],
      [
        [0xa7, 0, 0, 0x70],
        [0, 0, 0, 9],
      ],
    );
    assert.deepEqual(m.calls.at(-1), ["mnet_io_output", 0, 0, 3, 9]);
  });

  it("keeps the outputs on all through a scan", async () => {
    const m = await machine();
    await m.run("writeSlave", { slave: 2, value: 0xa7 });
    const slave = m.sim.machineSlave(2);
    const [exchange, seen] = [slave.exchange.bind(slave), new Set()];
    slave.exchange = () => (exchange(), void seen.add(slave.terminals[0]));
    await m.run("scanRings", {});
    assert.deepEqual([...seen], [0xa7]);
  });

  it("reads and writes slaves of 16 and of 96 points", async () => {
    const m = await machine();
    m.sim.trip(3, "slave-input", 0x5a);
    m.sim.trip(4, "slave-input", 0x8001_0000_0003);
    const reads = [
      { slave: 3 },
      { slave: 4 },
      { slave: 4, bit: 47 },
      { slave: 4, bit: 46 },
      { slave: 4, port: 4 },
    ];
    const values = await Promise.all(reads.map((where) => m.run("readSlave", where)));
    assert.deepEqual(values, [0x5a, 0x8001_0000_0003, true, false, 1]);
    await m.run("writeSlave", { slave: 3, value: 0xff });
    await m.run("writeSlave", { slave: 4, value: 0x0102_0304_0506 });
    await m.run("writeSlave", { slave: 4, bit: 47, value: true });
    assert.deepEqual(
      [m.sim.slavePorts(3), m.sim.slavePorts(4).slice(6)],
      [
        [0x5a, 0xff],
        [6, 5, 4, 3, 2, 0x81],
      ],
    );
  });

  it("takes 96 outputs by the bit, and not as one number", async () => {
    const m = await machine();
    m.sim.rings[0].slaves.set(9, new Slave(0xbb));
    await m.run("writeSlave", { slave: 9, bit: 95, value: true });
    assert.equal(m.sim.slavePorts(9)[11], 0x80);
    await assert.rejects(m.run("readSlave", { slave: 9 }), { code: "INVALID_INPUT", message: /Name a port/ });
  });

  it("gives no value while a slave is lost, still sends outputs, and goes on after a scan", async () => {
    const m = await machine();
    const lost = { code: "LIBRARY_ERROR", message: /does not answer/ };
    await m.run("writeSlave", { slave: 2, value: 1 });
    m.sim.trip(1, "slave-offline", true);
    await assert.rejects(m.run("readSlave", { slave: 1 }), lost);
    await assert.rejects(m.run("writeSlave", { slave: 2, bit: 0, value: false }), lost);
    assert.equal(m.sim.slavePorts(2)[0], 0);
    await m.run("scanRings", {});
    assert.equal(await m.run("readSlave", { slave: 0 }), 0);
    await assert.rejects(m.run("readSlave", { slave: 1 }), /there is no slave 1/);
    m.library.mnet_stop_ring(0);
    await assert.rejects(m.run("readSlave", { slave: 0 }), /the ring has stopped/);
  });

  it("starts no ring while a blended path runs, as the library would sleep", async () => {
    const m = await machine({ card: { blending: true } });
    const path = begin(m, "G21 G90 G1 X10 F3000\nX20 Y1\nX30 Y3\nX40 Y6");
    await m.pass(300);
    await assert.rejects(m.run("readSlave", { slave: 0 }), { code: "BUSY" });
    await m.settled(path);
    assert.equal(await m.run("readSlave", { slave: 0 }), 0);
  });

  it("refuses a wrong slave, port, value or rate, and writes nothing", async () => {
    const m = await machine();
    for (const [request, code, message] of [
      [
        { slave: 5 },
        "INVALID_INPUT",
        /ring 0: there is no slave 5; at 20 Mbit\/s the scan found 0, 1, 2, 3, 4, 40/,
      ],
      [{ slave: 0, ring: 1 }, "INVALID_INPUT", /found none/],
      [{ slave: 40 }, "NOT_SUPPORTED", /0xA3.*only listed/],
      [{ slave: 1 }, "INVALID_INPUT", /only inputs/],
      [{ slave: 0, port: 0 }, "INVALID_INPUT", /no output. Choose one of 2, 3/],
      [{ slave: 0, bit: 16 }, "OUT_OF_RANGE", /no bit 16/],
      [{ slave: 0, port: 2, value: 256 }, "OUT_OF_RANGE", /0 to 255/],
      [{ slave: 0, port: 2, value: true }, "INVALID_INPUT", /name a bit/],
      [{ slave: 0, bit: 0, value: null }, "INVALID_INPUT", /true or false/],
      [{ slave: 0, bit: 0, safeValue: 2 }, "OUT_OF_RANGE", /safeValue/],
      [{ slave: 0, baudRate: "5" }, "INVALID_INPUT", /runs at 20 Mbit/],
    ]) {
      await assert.rejects(m.run("writeSlave", { value: 1, ...request }), { code, message });
    }
    assert.deepEqual(m.callsOf(/output$/), []);
  });

  it("says what a card or a library lacks", async () => {
    const scan = async (options, request = {}) => (await machine(options)).run("scanRings", request);
    await assert.rejects(scan({ card: { model: "PCI-M114" } }), /has no Motionnet/);
    await assert.rejects(scan({ card: { model: "PCI-M114GL" } }, { ring: 1 }), /has no ring 1/);
    await assert.rejects(scan({ quirks: { missingExports: ["mnet_set_ring_config"] } }), /MNet.dll/);
  });

  it("sets the outputs to their safe values, past a slave that does not answer", async () => {
    const m = await machine();
    await m.run("writeSlave", { slave: 0, value: 1 });
    await m.run("writeSlave", { slave: 2, port: 1, bit: 7, value: false, safeValue: true });
    await m.run("writeSlave", { slave: 2, value: 0x0f0f });
    m.sim.trip(0, "slave-offline", true);
    await m.settled(m.card.close("deploy"));
    assert.deepEqual(m.sim.slavePorts(2), [0, 0x80, 0, 0]);
  });

  async function watching(request, sender = {}, before = (m) => m) {
    const m = await machine();
    before(m);
    const notices = [];
    const notify = (notice) => notices.push(notice);
    m.start(
      "watchSlave",
      request,
      Object.defineProperties({ notify }, Object.getOwnPropertyDescriptors(sender)),
    );
    async function set(value) {
      m.sim.trip(0, "slave-input", value);
      await m.pass(1);
    }
    return { m, notices, set, told: () => notices.map(({ value, error }) => error?.code ?? value) };
  }

  it("watches a bit through changes of a millisecond and a slave's absence, until a deploy", async () => {
    const { m, set, told } = await watching({ slave: 0, bit: 1 });
    for (const value of [1, 2, 0, 3]) await set(value);
    m.sim.trip(0, "slave-offline", true);
    await m.pass(200);
    m.sim.trip(0, "slave-offline", false);
    await m.pass(50);
    m.deploy();
    await set(0);
    await m.pass(50);
    assert.deepEqual(told(), [false, true, false, true, "LIBRARY_ERROR", true]);
    assert.equal((await m.run("move", { axis: "x", position: 1 })).outcome, "done");
  });

  it("starts a ring whose slaves come up after the watch", async () => {
    const { m, told } = await watching({ slave: 0 }, {}, (m) =>
      m.failWith("mnet_get_ring_active_table", new LibraryError(-74)),
    );
    await m.pass(2500);
    m.failWith("mnet_get_ring_active_table");
    await m.pass(1000);
    assert.deepEqual([told(), m.callsOf(/reset_ring/).length], [["INVALID_INPUT", 0], 4]);
  });

  it("counts the changes that find the buffer full, and ends on the true value", async () => {
    const sender = { backlog: 0 };
    const { m, notices, set } = await watching(
      { slave: 0 },
      {
        get backlog() {
          return sender.backlog;
        },
      },
    );
    sender.backlog = WATCH_BUFFER;
    for (const value of [1, 2, 3]) await set(value);
    sender.backlog = 0;
    await m.pass(5);
    assert.deepEqual(
      notices.map(({ value, previous, lost }) => [value, previous, lost]),
      [
        [0, undefined, 0],
        [3, 0, 2],
      ],
    );
  });
});
