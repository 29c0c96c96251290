import assert from "node:assert/strict";
import { positionsFrom } from "../../nodes/compare/positions";
import cases from "../fixtures/position-lists.json";
import { startFlow, stopFlow } from "../support/flow";

const RIGHT = [-10.5, 1250.25];
const CLEAN = "label,x\nEdge,-10.5\nSlot,1250.25\n";
const bytes = (text: string) => Buffer.from(text, "latin1");
const utf16 = (text: string) => Buffer.from(text, "utf16le");

describe("a file of positions", () => {
  for (const { name, text, column, right } of cases.filter(({ through }) => through === "text"))
    it(`is read in the case ${name}`, () => assert.deepEqual(positionsFrom(text, column), right));

  it("is read from a CSV node's rows", async () => {
    // With `strings`, the node itself turns a line of spaces into 0.
    const csv = (id: string, hdrin: boolean) => ({
      id,
      type: "csv",
      spec: "rfc",
      multi: "mult",
      strings: false,
      hdrin,
    });
    const flow = await startFlow("simulator", {
      nodes: [csv("named", true), csv("plain", false)],
      core: ["parsers/70-CSV"],
    });
    for (const { text, column, right } of cases.filter(({ through }) => through === "CSV node")) {
      const { payload } = await flow.done(column ? "plain" : "named", { payload: text });
      if (Array.isArray(right)) assert.deepEqual(positionsFrom(payload), right);
      else assert.throws(() => positionsFrom(payload, column), /entry 1 is missing/);
    }
  });
  after(stopFlow);

  for (const [name, data, column, decimal] of [
    ["bars", "label|x\na,b|-10.5\nc|1250.25", "x"],
    ["tabs and decimal commas", "label\tx\na\t-10,5\nb\t1250,25", "x"],
    ["aligned columns", "label    x\n  a  -10.5\nb  1250.25 ", "x"],
    ["a sep= line", "sep=:\nlabel:x\na:-10.5\nb:1250.25", "x"],
    ["quoted decimal commas", 'label, x\n"a;b", "-10,5"\n"5"" pipe","1.250,25"', "x"],
    ["a comma for thousands", 'x\n-10.5\n"1,250.25"', "x"],
    ["a space for thousands", "x\n-10,5\n1\u202f250,25", "x"],
    ["an apostrophe for thousands", "n;x\n1;-10.5\n2;1'250.25", "x"],
    ["a title that names the column", `Scan of x; 5" wafer\n\nx\n${CLEAN}`, "x"],
    ["CR line ends and empty rows", "x\r\r-10.5\r  \r1250.25\r\x1a", "x"],
    ["a Unicode minus and full-width digits", "−10.5\n１２５０．２５"],
    ["a Chinese list", "－10.5，1250.25"],
    ["a byte-order mark", "\ufeffx\n-10.5\n1250.25", "x"],
    ["UTF-16 LE", utf16(`\ufeff${CLEAN}`), "x"],
    ["UTF-16 BE", utf16(`\ufeff${CLEAN}`).swap16(), "x"],
    ["UTF-16 LE with no mark", utf16(`一覽\n${CLEAN}`), "x"],
    ["UTF-16 BE with no mark", utf16(CLEAN).swap16(), "x"],
    ["Windows-1252", bytes("label;Größe\nCafé;-10,5\nb;1250,25"), "größe"],
    ["Big5", bytes("n,\xa6\xec\xb8\x6d\n\xb3\x5c,-10.5\n\xb7\x7c,1250.25"), "位置"],
    ["JSON with a byte-order mark", Buffer.from("\ufeff[-10.5, 1250.25]")],
    ["a decimal mark that is given", "-10,5\n1.250,25", undefined, "comma"],
    ["a typed line with decimal commas", "-10,5; 1250,25", undefined, "comma"],
  ] as const) {
    it(`is read with ${name}`, () => assert.deepEqual(positionsFrom(data, column, decimal), RIGHT));
  }

  it("takes three decimals where their meaning is clear", () => {
    assert.deepEqual(positionsFrom("1.125\n2"), [1.125, 2]);
    assert.deepEqual(positionsFrom("100,200,300"), [100, 200, 300]);
    assert.deepEqual(positionsFrom("n;x\na;0,125\nb;1,125", "x"), [0.125, 1.125]);
    assert.deepEqual(positionsFrom("n;x\na;1.125", "x", "point"), [1.125]);
    assert.deepEqual(positionsFrom("n;x\na;1.125", "x", "comma"), [1125]);
  });

  for (const [data, message, column, decimal] of [
    ["x\n1,250\n2,500", /row 2 is "1,250", which may mean 1.25 or 1250/, "x"],
    ["x\n0.5\n1,250", /may mean/, "x"],
    ["x\n0,5\n1.250", /may mean/, "x"],
    ["n;x\na;950\nb;1.050", /may mean 1.05 or 1050/, "x"],
    ["n\tx\n0,5\t1.050", /may mean/, "x"],
    ["x\n10.5\n12,25", /one decimal mark/, "x"],
    ["x\n10.5", /Decimal mark/, "x", "comma"],
    ["label,x\nEdge,10,5", /row 2 has 3 cells, where 2/, "x"],
    ["label,x,\nEdge,10,5", /row 2 has 3 cells, where 2/, "x"],
    ["label,x,note\nEdge,10,5,", /row 2 has 4 cells/, "x"],
    ["a,10,5\nb,12", /row 1 has 3 cells/, "2"],
    ["a x y\n1 2", /row 2 has 2 cells/, "x"],
    ["10,5\n12,25", /in two ways/, "1"],
    ["1 250\n2 500", /in two ways/, "1"],
    ["10,5 20,5\n11,5 21,5", /in two ways/, "1"],
    ["10\n20,30\n40", /has the columns 1, 2/],
    ["10,5, 12,25", /one number or two/],
    ["1,250.5", /one number or two/],
    ["1,000,000", /one number or two/],
    ["1\u00a0250", /entry 1 cannot be/],
    ["x\n10²", /row 2 cannot be "10²"/, "x"],
    ['n,x\na,1\n"b,2\nc,3', /quote in row 3/, "x"],
    ["n,x\na,1\nTotal,1", /looks like a total/, "x"],
    ["n,x\na,1\nb,3\nAverage,2", /looks like a total/, "x"],
    ["x,x\n1,2", /two columns/, "x"],
    ["Scan\nn,x (mm)\na,1", /no column "x". Choose one of n, x \(mm\)/, "x"],
    ["My scan\n1\n2", /begins with "My scan"/],
    [utf16(CLEAN).toString(), /read it as a Buffer/, "x"],
    [bytes("PK\x03\x04\x14\0\xff"), /Save the sheet as CSV/],
    ["[1,\n 2,]", /line 2, column 4/],
    [[{ y: 1 }, { x: 2 }], /no column "1"/, "1"],
    [" \n", /no position/],
  ] as const) {
    it(`is refused as ${JSON.stringify(data).slice(0, 50)}`, () =>
      assert.throws(() => positionsFrom(data, column, decimal), { code: "INVALID_INPUT", message }));
  }
});
