import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { Recipe } from "../../lib/store/recipe";
import { recipeToCsv } from "../../lib/store/recipe-csv";
import { recipeFrom } from "../../lib/store/recipe-input";

const read = (value: unknown, decimal?) => new Recipe("a", recipeFrom(value, decimal)).toJson();

describe("a recipe as CSV", () => {
  it("reads back as it was", () => {
    const given = JSON.parse(readFileSync(join(__dirname, "../fixtures/recipes-1/tray.json"), "utf8"));
    delete given.note;
    delete given.grids.square.note;
    const csv = recipeToCsv(recipeFrom(given));
    assert.ok(csv.startsWith("\ufeffname,x,y,z,value,corner1"));
    assert.deepEqual(read(Buffer.from(csv)), given);
  });

  it("holds no formula and loses no name, whatever the names are", () => {
    const piece = fc.constantFrom(..."=+-@'\",;| a點＝1", "name", "value", "axis:", "sep=", "total", "{");
    const name = fc.array(piece, { minLength: 1, maxLength: 4 }).map((parts) => parts.join("").trim() || "b");
    const number = fc
      .oneof(
        fc.integer().map((n) => n / 1000),
        fc.double({ noNaN: true, noDefaultInfinity: true }),
      )
      .map((n) => n + 0);
    const check = (point: string, axis: string, value: string, n: number) => {
      fc.pre(Number.isNaN(Number(axis)));
      const grids = { g: { corners: [point, value], count: [2] } };
      const given = {
        version: 1,
        points: { [point]: { [axis]: n } },
        grids: n < 0 ? grids : {},
        values: { [value]: n },
      };
      const csv = recipeToCsv(recipeFrom(given));
      assert.deepEqual(read(csv), given);
      // The second way is that of a spreadsheet that expects semicolons.
      const cells = [...parse(csv, { bom: true }).flat(), ...csv.replaceAll('"', "").split(/[;\n]/)];
      for (const cell of cells) assert.ok(!/^\s*[=+\-@＝]/.test(cell) || cell === String(n), cell);
    };
    fc.assert(fc.property(name, name, name, number, check), {
      seed: 1,
      numRuns: Number(process.env.CSV_RUNS ?? 200),
    });
  });

  for (const value of [
    "Tray 7\n\nPoint;x;y;Remarks\r\n取;1.040,5;−3;ok\r\n;;;\r\n",
    Buffer.from("\ufeffname\tx\ty\n取\t1040.5\t-3\n", "utf16le"),
    [{ name: "取", x: 1040.5, y: "-3" }],
    [
      ["name", "x", "y"],
      ["取", "1,040.5", -3],
    ],
  ]) {
    it(`is read from ${JSON.stringify(value).slice(0, 50)}`, () =>
      assert.deepEqual(read(value).points, { 取: { x: 1040.5, y: -3 } }));
  }

  for (const [value, message] of [
    ["name,x,y\na,10,5,3", /row 2 has 4 cells, where 3/],
    ["name,x,y\na,10", /row 2 has 2 cells/],
    ["name,x\na,1\na,2", /row 3 has the name "a" a second time/],
    ["name,x,X\na,1,2", /two columns have the heading/],
    ["name,x,value\na,1,2", /either coordinates, or a value/],
    ["name;x;\na;1;2", /no heading/],
    ["name;x\na;1,250", /row 2, column "x" is "1,250", which may mean 1.25 or 1250/],
    ["x,y\n1,2", /column "name"/],
    [Buffer.from("name,x\nCafé,1", "latin1"), /Save it as UTF-8/],
    ['// mine\n{ "values": {} }', /line 1, column 1/],
  ] as const) {
    it(`is refused with ${message}`, () => assert.throws(() => read(value), message));
  }
});
