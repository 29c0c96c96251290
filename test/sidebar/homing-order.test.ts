import assert from "node:assert/strict";
import { readCard } from "../../lib/contract/card-settings";
import { defaultLift, homingOrder } from "../../nodes/sidebar/routes/homing-order";

function card(axes: (string | object)[], interlocks = [], cardNo = 0) {
  const listed = axes.map((axis, index) => ({
    index,
    ...(typeof axis === "string" ? { name: axis } : axis),
  }));
  return readCard({ cardNo, machine: "cell", axes: listed, interlocks });
}
const XYZ = ["x", "y", "z"];
const BELT = { name: "belt", requireHoming: false };

describe("the default order of Home all", () => {
  const cases = {
    "takes z first": [[card(XYZ)], "z x y"],
    "takes an axis with a safe position before the others": [
      [card(["x", "zoom", { name: "升降", safePosition: 0 }, "Z2"])],
      "Z2 升降 x zoom",
    ],
    "takes the z of another card first": [[card(["x", "y"]), card(["u", "z"], [], 1)], "z x y u"],
    "leaves out an axis that needs no homing": [[card(["x", BELT])], "x"],
    "keeps such an axis if an interlock needs it": [
      [card(["x", BELT], [{ guards: "x", needs: "belt >= 0" }])],
      "belt x",
    ],
    "lets an interlock outrank the name": [[card(XYZ, [{ guards: "Z", needs: "Y <= 1" }])], "x y z"],
    "follows a chain of interlocks across cards": [
      [
        card(["a", "b"], [{ guards: "a", needs: "b <= 1" }]),
        card(["c"], [{ guards: "b", needs: "c <= 1" }], 1),
      ],
      "c b a",
    ],
    "reads `all`": [[card(["x", "y", "arm"], [{ guards: "all", needs: "arm <= 1" }])], "arm x y"],
    "guards the axis of a zone too": [
      [card(["y", "x", "arm"], [{ guards: "x", when: "y >= 200", needs: "arm <= 5" }])],
      "arm y x",
    ],
    "takes z first among axes that need each other": [
      [
        card(
          ["x", "z"],
          [
            { guards: "x", needs: "z <= 1" },
            { guards: "z", needs: "x <= 1" },
          ],
        ),
      ],
      "z x",
    ],
    "does not start with an axis that only waits for such a pair": [
      [
        card(
          ["x", "a", "b"],
          [
            { guards: "x,b", needs: "a <= 1" },
            { guards: "a", needs: "b <= 1" },
          ],
        ),
      ],
      "a x b",
    ],
  };
  for (const [title, [cards, order]] of Object.entries(cases))
    it(title, () => assert.equal(homingOrder(cards).join(" "), order));
});

describe("the sidebar's default lift", () => {
  const safe = (...names: string[]) => names.map((name) => ({ name, safePosition: 0 }));
  const liftsOf = (...cards) => cards.map((shown) => defaultLift(cards, shown));

  it("is no axis of another station", () => {
    const spray = card(safe("spx", "spz"), [{ guards: "spx", needs: "spz <= 1" }], 1);
    assert.deepEqual(liftsOf(card(safe("ldy", "ldz")), spray), ["ldy", "spz"]);
  });

  it("is another card's if its name or an interlock says so, or there is no other", () => {
    assert.deepEqual(liftsOf(card(safe("x")), card(safe("z"), [], 1)), ["z", "z"]);
    const guarded = card(safe("x"), [{ guards: "x", needs: "arm <= 1" }]);
    assert.deepEqual(liftsOf(guarded, card(safe("arm"), [], 1)), ["arm", "arm"]);
    assert.deepEqual(liftsOf(card(["x"]), card([{ ...BELT, safePosition: 0 }], [], 1)), ["belt", "belt"]);
    assert.deepEqual(liftsOf(card(XYZ)), [undefined]);
  });
});
