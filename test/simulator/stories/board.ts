// Manual chapters 3, 5 and 6.
import assert from "node:assert/strict";
import type { ModelName } from "../../../lib/driver/values";
import { CARD, ERROR, STEADY, type Stories, type Story } from "../bench";

// Type code, axes, rings, GPIO, interrupts.
const MODELS: Record<ModelName, [number, number, number, boolean, boolean]> = {
  "PCI-M114": [1, 4, 0, false, false],
  "PCI-M114GH": [2, 4, 2, true, false],
  "PCI-M114GM": [3, 4, 2, true, false],
  "PCI-M114GL": [4, 4, 1, true, false],
  "PCE-M114": [5, 4, 0, false, false],
  "PCE-M114GH": [6, 4, 2, true, false],
  "PCE-M114GM": [7, 4, 2, true, true],
  "PCE-M114GL": [8, 4, 1, true, false],
  "PCI-M118GL": [10, 8, 1, false, false],
  "PCE-M118GL": [12, 8, 1, false, false],
};

function modelStory(model: ModelName): Story {
  const [type, axes, rings, gpio, interrupts] = MODELS[model];
  const check = (has: boolean, call: () => unknown, error = ERROR.notSupported) =>
    has ? call() : assert.throws(call, error);
  return (open) => {
    const { board, axis, finish, card } = open({ model });
    assert.equal(board.get_card_type(), type);
    assert.ok(board.get_cpld_version() > 0);
    axis(axes - 1).start_tr_move(100, ...STEADY);
    finish(axes - 1);
    assert.equal(card.truePosition(axes - 1), 100);
    check(axes > 4, () => board.motion_done(4), ERROR.invalidAxis);
    check(gpio, () => board.set_axis_output(3, 1));
    check(gpio, () => board.get_axis_input(1));
    check(rings > 0, () => board.set_ring_config(0, 3));
    check(rings > 1, () => board.set_ring_config(1, 3), rings ? ERROR.parameter(2) : ERROR.notSupported);
    check(interrupts, () => board.int_control(1));
  };
}

const INTEGRATOR = [1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8];

export const board: Stories = {
  ...Object.fromEntries(
    Object.keys(MODELS).map((model: ModelName) => [`a ${model} has its own parts`, modelStory(model)]),
  ),

  "finds several cards by their switch numbers, and keeps them apart"(open) {
    const { simulator, library, clock, x, finish } = open();
    const other = simulator.addCard({ cardNo: 6, model: "PCI-M118GL", clock });
    assert.equal(library.open(), 2);
    assert.deepEqual([library.get_switch_card_num(0), library.get_switch_card_num(1)], [CARD, 6]);
    assert.deepEqual([library.check_switch_card_num(6), library.check_switch_card_num(1)], [1, 0]);
    assert.throws(() => library.get_command(6, 0), ERROR.notInitialised);
    for (const cardNo of [CARD, 6]) library.initial(cardNo);
    x.set_alm(0, 0);
    other.trip(0, "emergency", true);
    x.start_tr_move(100, ...STEADY);
    finish();
    assert.deepEqual([x.get_command(), library.get_command(6, 0)], [100, 0]);
    simulator.removeCard(6);
    assert.throws(() => library.get_command(6, 0), ERROR.notInitialised);
  },

  "refuses a card that is not there, or is there twice"(open) {
    const { simulator, library, clock } = open();
    assert.throws(() => library.initial(5), ERROR.cardNotExist);
    assert.throws(() => library.get_switch_card_num(1), ERROR.cardNotExist);
    assert.throws(() => simulator.backend("initial")(16), ERROR.invalidCard);
    const twin = { cardNo: CARD, model: "PCI-M114", clock } as const;
    assert.throws(() => simulator.addCard(twin), ERROR.cardNumberRepeated);
  },

  "can lack an export, as an older library does"(open) {
    const { library } = open({ quirks: { missingExports: ["int_wait"] } });
    assert.deepEqual([library.has("int_wait"), library.has("int_check")], [false, true]);
  },

  "sets, toggles and reads GPIO, with the emergency input on channel 0"(open) {
    const { board, card } = open();
    board.set_axis_output(1, 1);
    board.toggle_axis_output(2);
    const outputs = [0, 1, 2, 3].map((channel) => board.get_axis_output(channel));
    assert.deepEqual(outputs, [0, 1, 1, 0]);
    board.toggle_axis_output(1);
    assert.deepEqual([card.gpioOutput(1), card.gpioOutput(2)], [false, true]);
    card.trip(3, "input", true);
    card.trip(0, "emergency", true);
    const inputs = [0, 1, 2, 3].map((channel) => board.get_axis_input(channel));
    assert.deepEqual(inputs, [1, 0, 0, 1]);
    assert.throws(() => card.trip(0, "input", true), /emergency input/);
  },

  "gives a counted pulse train"(open) {
    const { board, wait } = open();
    board.start_axis_output(1, 2000, 3000, 3);
    wait(0.5);
    let levels = "";
    for (let time = 0; time < 20; time++, wait(1)) levels += board.get_axis_output(1);
    assert.equal(levels, "11000110001100000000");
    assert.equal(board.get_axis_output_count(1), 3);
  },

  "stops a pulse train, and counts nothing in an endless one"(open) {
    const { board, wait } = open();
    board.start_axis_output(0, 500, 500, 0);
    board.start_axis_output(1, 500, 500, 1000);
    wait(100.25);
    assert.deepEqual([board.get_axis_output(0), board.get_axis_output_count(0)], [1, 0]);
    board.stop_axis_output(0);
    board.stop_axis_output(1);
    wait(10);
    assert.deepEqual([board.get_axis_output(0), board.get_axis_output_count(1)], [0, 100]);
  },

  "makes a key that fits one card and one integrator"(open) {
    const { simulator, library, board, clock } = open();
    simulator.addCard({ cardNo: 4, model: "PCE-M114GM", clock });
    library.initial(4);
    const key = board.gen_aes_key(INTEGRATOR, null);
    assert.equal(key.length, 16);
    assert.equal(board.check_aes_key(INTEGRATOR, key), 1);
    assert.equal(board.check_aes_key(INTEGRATOR.with(15, 9), key), 0);
    assert.equal(board.check_aes_key(INTEGRATOR, key.with(15, key[15] ^ 1)), 0);
    assert.equal(library.check_aes_key(4, INTEGRATOR, key), 0);
    const forOther = board.gen_aes_key(INTEGRATOR, library.get_secure_id(4));
    assert.equal(library.check_aes_key(4, INTEGRATOR, forOther), 1);
  },

  "says what is wrong with a trip, and changes nothing"(open) {
    const { card, shows } = open({ model: "PCI-M114" });
    assert.throws(() => card.trip(0, "alarm", 2), /takes true or false, not 2/);
    assert.throws(() => card.trip(0, "lost-steps", NaN), /whole number/);
    assert.throws(() => card.trip(4, "alarm", true), /PCI-M114 has no axis 4/);
    assert.throws(() => card.trip(1, "input", true), /has no GPIO channel 1/);
    assert.throws(() => card.trip(0, "slave-input", 1), /has no Motionnet slave 0/);
    assert.throws(() => card.trip(0, "interrupt-failure", true), /no interrupts/);
    assert.deepEqual([shows("alarm"), card.truePosition(0)], [false, 0]);
  },
};
