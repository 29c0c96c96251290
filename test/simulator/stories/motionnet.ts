import assert from "node:assert/strict";
import { ERROR } from "../bench";
import type { Bench, Stories } from "../bench";

function started(bench: Bench) {
  bench.board.open_mnet();
  bench.library.mnet_reset_ring(0);
  bench.library.mnet_start_ring(0);
  return bench;
}

export const motionnet: Stories = {
  "lists a ring's slaves, one bit for each address"(open) {
    const { board, library } = open({ rings: [{ 0: 0xb2, 31: 0xb4, 63: 0xa3 }] });
    assert.throws(() => library.mnet_get_ring_active_table(0), ERROR.openMnetFailed);
    board.open_mnet();
    assert.deepEqual(library.mnet_get_ring_active_table(0), [0x8000_0001, 0x8000_0000]);
    assert.equal(library.mnet_get_slave_type(0, 31), 0xb4);
    assert.throws(() => library.mnet_get_ring_active_table(1), ERROR.noSlave);
    library.mnet_close();
    assert.throws(() => library.mnet_get_ring_active_table(0), ERROR.openMnetFailed);
  },

  "numbers the rings on from card to card"(open) {
    const { simulator, library, board, clock } = open();
    simulator.addCard({ cardNo: 9, model: "PCI-M114GL", clock, rings: [{ 5: 0xb0 }] });
    library.initial(9);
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
    assert.throws(() => library.mnet_io_output(0, 0, 1, 1), ERROR.parameter(3));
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
    assert.deepEqual(state(), [1, 5, 9]);
    library.mnet_reset_ring(0);
    library.mnet_start_ring(0);
    assert.deepEqual(state(), [1, 5, 0]);
  },

  "loses a slave that goes offline, and finds it again"(open) {
    const { library, card } = started(open({ rings: [{ 1: 0xb4, 2: 0xb4 }] }));
    card.trip(1, "slave-offline", true);
    card.trip(1, "slave-input", 3);
    assert.deepEqual(library.mnet_get_ring_active_table(0), [0b100, 0]);
    assert.throws(() => library.mnet_io_input(0, 1, 0), ERROR.noSlave);
    card.trip(1, "slave-offline", false);
    assert.equal(library.mnet_io_input(0, 1, 0), 3);
  },

  "finds no slave at a baud rate that is not theirs"(open) {
    const { library, board } = started(open({ slaveBaudRate: "5" }));
    assert.throws(() => library.mnet_get_ring_active_table(0), ERROR.noSlave);
    board.set_ring_config(0, 1);
    assert.equal(library.mnet_get_slave_type(0, 0), 0xb2);
    library.mnet_set_ring_config(0, 2);
    assert.throws(() => library.mnet_get_slave_type(0, 0), ERROR.noSlave);
  },
};
