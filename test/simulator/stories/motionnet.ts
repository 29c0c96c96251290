import assert from "node:assert/strict";
import { ERROR } from "../bench";
import type { Bench, Stories } from "../bench";

function started(bench: Bench) {
  bench.board.open_mnet();
  bench.library.mnet_reset_ring(0);
  bench.library.mnet_get_ring_active_table(0);
  return bench;
}

export const motionnet: Stories = {
  "lists a ring's slaves, one bit for each address"(open) {
    const { board, library } = open({ rings: [{ 0: 0xb2, 31: 0xb4, 63: 0xa3 }] });
    assert.throws(() => library.mnet_get_ring_active_table(0), ERROR.invalidRing);
    board.open_mnet();
    assert.deepEqual(library.mnet_get_ring_active_table(0), [0x8000_0001, 0x8000_0000]);
    assert.equal(library.mnet_get_slave_type(0, 31), 0xb4);
    assert.deepEqual(library.mnet_get_ring_active_table(1), [0, 0]);
    library.mnet_close();
    assert.throws(() => library.mnet_get_ring_active_table(0), ERROR.invalidRing);
  },

  "numbers the rings on from card to card"(open) {
    const { simulator, library, board, clock } = open();
    simulator.addCard({ cardNo: 9, model: "PCI-M114GL", clock, rings: [{ 5: 0xb0 }] });
    board.open_mnet();
    library.open_mnet(9);
    assert.deepEqual([board.get_start_ring_num(), library.get_start_ring_num(9)], [0, 2]);
    assert.deepEqual(library.mnet_get_ring_active_table(2), [0b100000, 0]);
  },

  "reads and writes ports and bits"(open) {
    const { library, card } = started(open());
    card.trip(0, "slave-input", 0x8012);
    assert.deepEqual([library.mnet_io_input(0, 0, 0), library.mnet_bit_io_input(0, 0, 1, 7)], [0x12, 1]);
    library.mnet_io_output(0, 0, 2, 0x0f);
    library.mnet_bit_io_output(0, 0, 2, 0, 0);
    library.mnet_bit_io_output(0, 0, 3, 6, 1);
    assert.deepEqual(card.slavePorts(0), [0x12, 0x80, 0x0e, 0x40]);
    card.trip(1, "slave-input", 0xff00_0000);
    assert.equal(library.mnet_io_input(0, 1, 3), 0xff);
    assert.throws(() => library.mnet_io_output(0, 0, 4, 1), ERROR.invalidPort);
    assert.throws(() => card.trip(0, "slave-input", 0x10000), /takes 0 to 65535/);
    assert.throws(() => card.trip(2, "slave-input", 1), /no inputs/);
  },

  "exchanges data only while the ring runs"(open) {
    const { library, card } = started(open());
    const state = () => [
      library.mnet_get_ring_status(0),
      library.mnet_io_input(0, 0, 0),
      card.slavePorts(0)[2],
    ];
    library.mnet_stop_ring(0);
    card.trip(0, "slave-input", 5);
    library.mnet_io_output(0, 0, 2, 9);
    assert.deepEqual(state(), [0, 0, 0]);
    library.mnet_start_ring(0);
    assert.deepEqual(state(), [0x1000, 5, 9]);
    library.mnet_reset_ring(0);
    library.mnet_start_ring(0);
    assert.deepEqual(state(), [0x1000, 5, 0]);
  },

  "has slaves of 16 and of 96 points"(open) {
    const { library, card } = started(open({ rings: [{ 0: 0xcc, 1: 0xb8 }] }));
    card.trip(0, "slave-input", 7);
    card.trip(1, "slave-input", 0x8100_0000_0002);
    library.mnet_io_output(0, 0, 1, 9);
    library.mnet_io_output(0, 1, 11, 5);
    assert.deepEqual([library.mnet_io_input(0, 0, 0), library.mnet_io_input(0, 1, 5)], [7, 0x81]);
    assert.deepEqual(
      [card.slavePorts(0), card.slavePorts(1)],
      [
        [7, 9],
        [2, 0, 0, 0, 0, 0x81, 0, 0, 0, 0, 0, 5],
      ],
    );
    assert.throws(() => library.mnet_io_input(0, 0, 2), ERROR.invalidPort);
    assert.throws(() => library.mnet_io_output(0, 1, 5, 1), ERROR.invalidPort);
  },

  "keeps a lost slave's last data, and shows the loss in the ring's status alone"(open) {
    const { library, card } = started(open({ rings: [{ 1: 0xb4, 2: 0xb4 }] }));
    const state = () => [library.mnet_io_input(0, 1, 0), library.mnet_get_com_status(0)];
    card.trip(1, "slave-input", 1);
    card.trip(1, "slave-offline", true);
    card.trip(1, "slave-input", 3);
    assert.deepEqual(state(), [1, 2]);
    card.trip(1, "slave-offline", false);
    assert.deepEqual(state(), [3, 1]);
    library.mnet_stop_ring(0);
    assert.deepEqual(state(), [3, 3]);
    card.trip(1, "slave-offline", true);
    assert.deepEqual(library.mnet_get_ring_active_table(0), [0b100, 0]);
  },

  "drops the outputs at a rescan unless they are sent after the reset, which a first scan refuses"(open) {
    const { library, board, card } = open();
    board.open_mnet();
    assert.throws(() => library.mnet_io_output(0, 2, 0, 1), ERROR.unknownSlave);
    library.mnet_get_ring_active_table(0);
    for (const port of [0, 1]) library.mnet_io_output(0, 2, port, 9);
    library.mnet_reset_ring(0);
    library.mnet_io_output(0, 2, 1, 9);
    library.mnet_get_ring_active_table(0);
    assert.deepEqual(card.slavePorts(2), [0, 9, 0, 0]);
  },

  "runs out of ring slots at the fifth link of two rings"(open) {
    const { board } = open();
    const firsts = [1, 2, 3, 4].map(() => (board.open_mnet(), board.get_start_ring_num()));
    assert.deepEqual(firsts, [0, 2, 4, 6]);
    assert.throws(() => board.open_mnet(), ERROR.openMnetFailed);
  },

  "leaves a ring running when the library closes"(open) {
    const { library, card } = started(open());
    library.mnet_io_output(0, 2, 0, 9);
    library.mnet_close();
    library.close();
    assert.deepEqual([card.rings[0].running, card.slavePorts(2)[0]], [true, 9]);
  },

  "finds no slave at a baud rate that is not theirs, as after an open"(open) {
    const { library, board } = started(open({ slaveBaudRate: "5" }));
    const scan = () => (library.mnet_reset_ring(0), library.mnet_get_ring_active_table(0)[0] & 1);
    assert.throws(() => library.mnet_get_slave_type(0, 0), ERROR.slaveTimeout);
    board.set_ring_config(0, 1);
    assert.equal(scan(), 1);
    library.mnet_set_ring_config(0, 2);
    assert.equal(scan(), 0);
    board.set_ring_config(0, 1);
    library.open();
    board.open_mnet();
    assert.equal(scan(), 0);
  },
};
