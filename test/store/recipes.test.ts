import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import fs, {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  watch,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import sinon from "sinon";
import { Recipe } from "../../lib/store/recipe";
import { RecipeStore } from "../../lib/store/recipe-store";
import { UserFolder } from "../../lib/store/user-folder";

const withValue = (n: number) => ({ values: { n } });

describe("the recipe store", () => {
  let userDir: string;
  let store: RecipeStore;
  const path = (file = "") => join(userDir, "m114", "recipes", file);
  const text = (file: string) => readFileSync(path(file), "utf8");
  const teach = (name: string, point: string, x: number) =>
    store.update(name, (old) => (old ?? new Recipe(name)).withPoint(point, { x }));

  beforeEach(() => {
    userDir = mkdtempSync(join(tmpdir(), "m114-store-"));
    cpSync(join(__dirname, "../fixtures/recipes-1"), path(), { recursive: true });
    store = RecipeStore.in(UserFolder.require({ userDir }));
  });
  afterEach(() => {
    sinon.restore();
    rmSync(userDir, { recursive: true });
  });

  it("opens a file of version 1, and finds the places of its grids", () => {
    const recipe = store.read("tray");
    const at = (grid: string, index: number) => Object.values(recipe.place(grid, index).coordinates);
    assert.deepEqual([recipe.number("passes"), recipe.number("取料.X")], [4, -1.5]);
    assert.deepEqual(at("row", 1), [60, 30, 25]);
    assert.deepEqual(at("square", 6), [80, 40, 25.5]);
    assert.deepEqual(at("square", 11), [100, 50, 26]);
    for (const grid of ["skewed", "around"]) {
      // The middle of four corners is their mean.
      assert.deepEqual(at(grid, 4), [71, 40.5, 25.5]);
      assert.deepEqual(
        [at(grid, 6), at(grid, 8)],
        [
          [40, 50, 26],
          [104, 52, 26],
        ],
      );
    }
    assert.throws(() => recipe.place("row"), /Give an index from 0 to 3/);
    assert.throws(() => recipe.withPoint("row", { x: 1 }), /Teach its corners/);
    assert.throws(() => recipe.number("toString"), /no value or coordinate/);
  });

  it("refuses a grid whose corners do not fit", async () => {
    const grid = (...corners: string[]) => ({ corners, count: [2] });
    await store.write("a", {
      points: { p: { x: 1 }, q: { x: 2, z: 1 } },
      grids: { g: grid("p", "q"), h: grid("p", "r") },
    });
    assert.throws(() => store.read("a").place("g", 0), /different axes/);
    assert.throws(() => store.read("a").place("h", 0), /corner "r"/);
  });

  it("refuses corners in an order that would put places beside the tray", async () => {
    const points = { a: { x: 0, y: 0 }, b: { x: 20, y: 0.1 }, c: { x: 0, y: 10 }, d: { x: 20.2, y: 10 } };
    const orders = ["abd", "adb", "adbc", "adcb", "abc", "acb", "abcd", "abdc", "dcb"];
    const grids = orders.map((order) => [order, { corners: [...order], count: [3, 2] }]);
    await store.write("a", { points, grids: Object.fromEntries(grids) });
    for (const [at, order] of orders.entries()) {
      const lastPlace = () => store.read("a").place(order, 5).coordinates;
      if (at < 4) assert.throws(lastPlace, /wrong order/, order);
      else assert.ok(Math.abs(lastPlace().x - (order === "dcb" ? 0 : 20)) < 0.3, order);
    }
  });

  it("keeps the previous version, and the properties that it does not know", async () => {
    const before = text("tray.json");
    await teach("tray", "first", 41);
    await teach("tray", "first", 41);
    assert.equal(text("tray.json.bak"), before);
    const expected = JSON.parse(before);
    expected.points.first.x = 41;
    assert.deepEqual(JSON.parse(text("tray.json")), expected);
    await store.write("tray", "name,corner1,corner2,count1\nsquare,a,b,2");
    const { note, grids, points } = JSON.parse(text("tray.json"));
    assert.deepEqual([note, grids.square.note, points], [expected.note, "blue tray", {}]);
  });

  it("loses none of several writes at once, however they spell the name", async () => {
    const spellings = ["Caf\u00e9", "CAFE\u0301", "caf\u00e9 "];
    await Promise.all(spellings.map((name, x) => teach(name, `p${x}`, x)));
    assert.deepEqual(store.list(), ["Café", "tray"]);
    assert.equal(store.read("café").points.length, 3);
  });

  it("takes names as text, or refuses them", async () => {
    for (const name of ["__proto__", "產品 1.5", "a%2Fb", "console"]) {
      await store.write(name, withValue(name.length));
      assert.equal(store.read(name).number("n"), name.length);
    }
    for (const name of [
      "../x",
      "..",
      "a\\b",
      "C:x",
      "CON",
      "nul.txt",
      "COM¹",
      "a.",
      "a\0",
      "\ud800",
      "x".repeat(51),
    ])
      await assert.rejects(store.write(name, withValue(1)), /cannot be named/, name);
    for (const name of ["../x", "CON", "constructor"]) await teach("tray", name, 7);
    assert.equal(store.read("tray").number("../x.x"), 7);
    await assert.rejects(teach("tray", "__proto__", 7), /cannot have the name "__proto__"/);
    assert.deepEqual(readdirSync(join(userDir, "m114")), ["recipes"]);
  });

  for (const [content, message] of [
    ['{\n "values": { "n": 1 "m": 2 } }', /a\.json: .*line 2, column 21/],
    ['{ "values": { "n": 1,\n"n": 2 } }', /"n" is given a second time at line 2, column 1/],
    ['{ "values": { "n": 1, "N": 2 } }', /values\.n and values\.N count as the same name/],
    ['{ "points": { "p": { "x": "1,5" } } }', /points\.p\.x cannot be "1,5"/],
    ['{ "points": { "p": { "0": 1 } } }', /points\.p has a coordinate "0"/],
    ['{ "grids": { "g": { "corners": ["a", "b", "c"], "count": [2] } } }', /grids\.g\.count/],
    ['{ "version": 2 }', /format version 2/],
    ["", /line 1, column 1/],
    ["[".repeat(100_000), /nested/],
    [Buffer.from('{ "values": { "Größe": 1 } }', "latin1"), /Save it as UTF-8/],
    [`{ "note": "${"x".repeat(2 ** 20)}" }`, /1 MiB/],
  ] as const) {
    it(`never overwrites a file with the error ${message}`, async () => {
      writeFileSync(path("a.json"), content);
      assert.throws(() => store.read("a"), message);
      await assert.rejects(teach("a", "p", 1), message);
      await assert.rejects(store.write("a", withValue(1)), message);
      await assert.rejects(store.write("a", withValue(1), { ifMissing: true }), message);
      await assert.rejects(store.choose("m", "a"), message);
      assert.ok(readFileSync(path("a.json")).equals(Buffer.from(content)));
    });
  }

  it("writes nothing that is no recipe", async () => {
    const before = text("tray.json");
    for (const value of [
      1_700_000_000_000,
      true,
      {},
      { x: 1 },
      [],
      "hello",
      withValue(NaN),
      { points: [] },
      { Points: { p: { x: 1 } }, values: {} },
      [{ name: "p", x: 1, y: NaN }],
    ])
      await assert.rejects(store.write("tray", value), { code: "INVALID_INPUT" });
    assert.equal(text("tray.json"), before);
  });

  it("reads what Notepad saves", () => {
    for (const encoding of ["utf8", "utf16le"] as const) {
      writeFileSync(path("a.json"), `\ufeff{ "values": { "深": ${encoding.length} } }`, encoding);
      assert.equal(store.read("a").number("深"), encoding.length);
    }
  });

  it("keeps an edit by hand that comes during a teach", async () => {
    const edit = sinon.stub();
    edit.onFirstCall().callsFake(() => writeFileSync(path("tray.json"), JSON.stringify(withValue(5))));
    await store.update("tray", (old) => (edit(), old.withPoint("p", { x: 1 })));
    assert.deepEqual([store.read("tray").number("n"), store.read("tray").number("p.x")], [5, 1]);
  });

  it("tries again while Windows has the file locked, and reports a full disk", async () => {
    const failure = (code: string) => Object.assign(new Error(code), { code });
    const rename = sinon.stub(fs.promises, "rename").callThrough();
    rename.onFirstCall().rejects(failure("EPERM"));
    rename.onThirdCall().rejects(failure("ENOSPC"));
    await store.write("a", withValue(1));
    await assert.rejects(store.write("a", withValue(2)), /a\.json: it could not be written \(ENOSPC\)/);
    assert.equal(store.read("a").number("n"), 1);
    assert.deepEqual(readdirSync(path()).sort(), ["a.json", "tray.json"]);
  });

  it("keeps each machine's choice on the disk, and obeys readOnly", async () => {
    await store.choose("machine m", "TRAY");
    const other = RecipeStore.in(UserFolder.require({ userDir, readOnly: true }));
    assert.deepEqual([other.chosenFor("machine m"), other.chosenFor("card 0")], ["tray", "default"]);
    await assert.rejects(other.write("tray", withValue(1)), /readOnly/);
    assert.equal(await other.write("tray", withValue(1), { ifMissing: true }), false);
    assert.throws(() => UserFolder.require({}), /no user folder/);
  });

  it("has the old file or the new one after a kill", async () => {
    const killAtEvent = async (events: number) => {
      const dir = join(userDir, String(events));
      const folder = join(dir, "m114", "recipes");
      mkdirSync(folder, { recursive: true });
      const child = fork(join(__dirname, "writer.cjs"), [dir], { execArgv: [] });
      let confirmed = 0;
      child.on("message", (round: number) => (confirmed = round));
      await once(child, "message");
      // Each step of a write changes the folder.
      const watcher = watch(folder, () => events-- === 0 && child.kill("SIGKILL"));
      await once(child, "close");
      watcher.close();
      const { values, filler } = JSON.parse(readFileSync(join(folder, "a.json"), "utf8"));
      assert.ok(values.round >= confirmed && filler === String(values.round % 10).repeat(100_000));
    };
    const kills = Number(process.env.STORE_KILLS ?? 8);
    for (let events = 0; events < kills; events += 2)
      await Promise.all([killAtEvent(events), killAtEvent(events + 1)]);
  });
});
