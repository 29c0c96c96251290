// What opening does to a card, and the ini file.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CARD, ERROR, STEADY, type Bench, type Stories } from "../bench";

// The numbers of `get_axis_parameter`.
const [PULSE_MODE, MOVE_RATIO, HOME_MODE, HOME_LOGIC] = [21, 26, 31, 32];
const CW_CCW = 5;

function load({ board }: Bench, text: string) {
  const folder = mkdtempSync(join(tmpdir(), "m114-ini-"));
  try {
    writeFileSync(join(folder, "card.ini"), text);
    board.config_from_file(join(folder, "card.ini"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const opening: Stories = {
  "tells its CPLD version before `initial`"(open) {
    const { library, board, x } = open();
    library.close();
    library.open();
    assert.throws(() => x.motion_done(), ERROR.notInitialised);
    assert.ok(board.get_cpld_version() > 0);
  },

  "runs on while the library is closed, until `initial` resets the chip"(open) {
    const { library, board, x, wait, shows, card } = open();
    x.tv_move(1, 0, 1000, 0);
    library.close();
    assert.throws(() => x.motion_done(), ERROR.notInitialised);
    library.open();
    assert.throws(() => x.motion_done(), ERROR.notInitialised);
    assert.equal(library.get_card_type(CARD), 7);
    wait(2000);
    assert.deepEqual([card.truePosition(0), card.trueSpeed(0)], [2000, 1000]);
    board.initial();
    assert.deepEqual([x.motion_done(), x.get_command(), x.get_position(), card.abruptStops], [0, 0, 0, 1]);
    assert.deepEqual([shows("servoOn"), x.get_axis_parameter(PULSE_MODE)], [false, CW_CCW]);
  },

  "resets a PCI model in `open` already"(open) {
    const { library, x, wait, card } = open({ model: "PCI-M114GL" });
    x.tv_move(1, 0, 1000, 0);
    wait(100);
    library.close();
    library.open();
    assert.deepEqual([card.trueSpeed(0), card.abruptStops, card.machineAxis(0).servoOn], [0, 1, false]);
  },

  "takes any ini file that can be opened, and no other"(open) {
    const { board } = open();
    assert.throws(() => board.config_from_file(join(__dirname, "missing.ini")), ERROR.file);
    assert.throws(() => board.config_from_file(tmpdir()), ERROR.file);
    board.config_from_file(__filename);
  },

  "sets each axis from its section of the ini file, and reads the settings back"(open) {
    const bench = open();
    load(bench, "[AxisNo 0]\r\nhome_mode=4\r\n[AxisNo 1]\r\nhome_mode = 7\r\norg_logic=1\r\n");
    const read = [bench.x, bench.y].flatMap((axis) =>
      [HOME_MODE, HOME_LOGIC].map((n) => axis.get_axis_parameter(n)),
    );
    assert.deepEqual(read, [4, 0, 7, 1]);
    assert.deepEqual([bench.shows("home", 0), bench.shows("home", 1)], [false, true]);
  },

  "rescales the feedback position by the ini file's move ratio, until that is set again"(open) {
    const bench = open();
    const { x, finish } = bench;
    load(bench, "[AxisNo 0]\nmove_ratio=4\n");
    x.start_tr_move(1000, ...STEADY);
    finish();
    assert.deepEqual([x.get_command(), x.get_position(), x.get_axis_parameter(MOVE_RATIO)], [1000, 250, 4]);
    x.set_move_ratio(1);
    assert.equal(x.get_position(), 1000);
  },
};
