import assert from "node:assert/strict";
import { positionsFrom } from "../../nodes/compare/positions";

describe("a list of positions", () => {
  for (const [data, column] of [
    [[1, 2.5]],
    [["1", " 2.5 "]],
    ["1, 2.5"],
    ["1;2.5"],
    ["1 2.5"],
    ["1\r\n2.5\r\n"],
    [[{ col1: 1 }, { col1: "2.5" }]],
    [[[1], [2.5]]],
    [[{ n: 7, X: 1 }, { X: 2.5 }], "x"],
    [
      [
        { n: 7, x: 1 },
        { n: 8, x: 2.5 },
      ],
      "2",
    ],
    [
      [
        [7, 1],
        [8, 2.5],
      ],
      "2",
    ],
    [[{ col1: "x" }, { col1: 1 }, { col1: 2.5 }], "x"],
    ["name,x\na,1\nb,2.5", "x"],
  ]) {
    it(`is read from ${JSON.stringify(data)}`, () => assert.deepEqual(positionsFrom(data, column), [1, 2.5]));
  }

  it("may be one number", () => assert.deepEqual([positionsFrom(0), positionsFrom("-3")], [[0], [-3]]));

  for (const [data, message, column] of [
    ["1,5", /one number or two. Write 1.5 or 1, 5/],
    ["1,5;2,5", /entry 1 cannot be "1,5"/],
    ["1,5\n2,5", /has the columns 1, 2/],
    [[{ x: 1, y: 2 }], /has the columns x, y/],
    [[{ x: 1 }, { y: 2 }], /has the columns x, y/],
    [[{ x: 1 }], /no column "z". Choose one of x/, "z"],
    [[{ x: 1, y: 2 }, { y: 3 }], /entry 2 is missing/, "x"],
    [[{ col1: "x" }, { col1: 1 }], /If it is a heading/],
    [{ x: 1 }, /single message/],
    [[], /no position/],
    ["1,,2", /entry 2 cannot be ""/],
    [[1, null], /entry 2 cannot be null/],
    [[1, NaN], /entry 2 cannot be NaN/],
    [[1, [2]], /entry 2/],
    [true, /cannot be true/],
  ]) {
    it(`is refused as ${JSON.stringify(data)}`, () =>
      assert.throws(() => positionsFrom(data, column), { code: "INVALID_INPUT", message }));
  }
});
