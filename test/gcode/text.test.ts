import assert from "node:assert/strict";
import { GcodeReader } from "../../lib/gcode";
import { MAX_CHUNK_STEPS } from "../../lib/gcode/reader";
import { MAX_LINE_LENGTH, MAX_LINES, MAX_SIZE } from "../../lib/gcode/text";
import { assertRefused, ends, read } from "./read";

const program = (comment) => `(${comment})G21\nG0 X1.5 (${comment}) Y-2 ;${comment}\nG1 Z.25 F600\n`;
const plain = program("一一 許功蓋 é");
const steps = [
  { kind: "line", line: 2, to: [1.5, -2, 0], feed: "rapid" },
  { kind: "line", line: 3, to: [1.5, -2, 0.25], feed: 10 },
];
const utf16 = (text) => Buffer.from(text, "utf16le");
const reader = (source) => new GcodeReader(source, { start: [0, 0, 0] });

describe("G-code: text", () => {
  for (const [form, source] of Object.entries({
    "a string": plain,
    "lower case": plain.toLowerCase(),
    "no spaces": plain.replaceAll(" ", ""),
    "spaces and tabs": plain.replace(/[A-Z-]/g, "\t$& "),
    "no-break and wide spaces": Buffer.from(plain.replaceAll(" ", "\u00a0\u3000")),
    CRLF: plain.replaceAll("\n", "\r\n"),
    CR: plain.replaceAll("\n", "\r"),
    "no last line end": plain.trim(),
    "Ctrl-Z at the end": `${plain.trim()}\x1a\x1a\r\n`,
    "a last % alone": `${plain}%\n`,
    "a string with a mark": `\ufeff${plain}`,
    "UTF-8 with a mark": Buffer.from(`\ufeff${plain}`),
    "a view of other bytes": new Uint8Array(Buffer.from(`???${plain}?`)).subarray(3, -1),
    "UTF-16 LE": utf16(plain),
    "UTF-16 BE": utf16(plain).swap16(),
    "UTF-16 LE with a mark": utf16(`\ufeff${plain}`),
    "UTF-16 BE with a mark": utf16(`\ufeff${plain}`).swap16(),
    "UTF-16 with a one-byte Ctrl-Z": Buffer.concat([utf16(plain), Buffer.of(0x1a)]),
    "UTF-16 whose bytes look like ) and a line end": utf16(program("\u4e29\u4e0a\u4e0d")),
    "Big5 with \\, X and [ as trail bytes": Buffer.from(program("\xb3\x5c\xa5\x58\xa5\x5b"), "latin1"),
    "Latin-1 just before a )": Buffer.from(program("\x85 caf\xe9"), "latin1"),
  })) {
    it(`reads ${form}`, () => assert.deepEqual(read(source), steps));
  }

  it("reads the same wherever decoding cuts a long file", () => {
    // 11 characters or 13 bytes a line: the cuts fall on every place in it.
    const count = 40_000;
    const text = `G91 G0\r\n${"X1\u3000Y0(ab)\r\n".repeat(count)}`;
    for (const source of [text, Buffer.from(text), utf16(text).swap16()]) {
      assert.deepEqual(read(source).at(-1), {
        kind: "line",
        line: count + 1,
        to: [count, 0, 0],
        relative: true,
        feed: "rapid",
      });
    }
  });

  it("leaves the caller's bytes alone", () => {
    const bytes = utf16(plain).swap16();
    read(bytes);
    assert.deepEqual(bytes, utf16(plain).swap16());
  });

  it("reads long numbers exactly", () => {
    assert.deepEqual(ends("G0 X0.30000000000000004 Y-0000000000000000012.5 Z-0"), [[0.1 + 0.2, -12.5, 0]]);
  });

  it("refuses a file that is empty, cut short or wrongly decoded", () => {
    for (const empty of ["", Buffer.alloc(0), "(nothing)\n", "%\n%\nG0 X1"])
      assertRefused(empty, 0, /no G-code/);
    assertRefused("%\nG0 X1\nX2", 3, /cut short/);
    assertRefused("G0 X1\n\x1a\nX2", 2, /Ctrl-Z ends the program, but line 3/);
    assertRefused(utf16("G0 X12").subarray(0, -1), 1, /damaged/);
    assertRefused(utf16(`\ufeff${plain}`).toString("utf8"), 1, /as a Buffer/);
    assertRefused(Buffer.from("G0 \xa5\x581", "latin1"), 1, /U\+00A5/);
  });
});

describe("G-code: limits", () => {
  it("hands over bounded chunks, and reads no further than asked", () => {
    const chunks = reader(`${"M6 M3 M8 M10 G28 X1 M0\n".repeat(2000)}?`)[Symbol.iterator]();
    for (let taken = 0; taken < 5; taken++) {
      const { length } = chunks.next().value;
      assert.ok(length > 0 && length <= MAX_CHUNK_STEPS, `${length} steps`);
    }
  });

  it("gives the caller a turn in a long run of comments", () => {
    assert.ok([...reader(`${"(nothing)\n".repeat(100_000)}M2`)].length > 20);
  });

  it("takes the most lines, and refuses one more before making a step", () => {
    const most = `G0 X1${"\n".repeat(MAX_LINES - 1)}X2\n`;
    assert.equal(read(most).at(-1).line, MAX_LINES);
    assert.throws(() => {
      for (const chunk of reader(`${most}X3`)) assert.deepEqual(chunk, []);
    }, /more than 2000000 lines/);
  });

  it("refuses too many bytes at once", () => {
    assert.throws(() => reader(new Uint8Array(MAX_SIZE + 1)), /larger than 256 MiB/);
  });

  it("bounds a line's length", () => {
    const longest = ";".repeat(MAX_LINE_LENGTH);
    assert.equal(read(`G21\n${longest}\nM2`).length, 1);
    assertRefused(`G21\n${longest};\nM2`, 2, /longer than/);
    assertRefused(longest.repeat(3), 1, /longer than/);
  });
});
