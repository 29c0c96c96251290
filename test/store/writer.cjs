// Writes the recipe "a" again and again, until it is killed. Build first: `npm run build`.
/* global process, require */
/* eslint-disable @typescript-eslint/no-require-imports -- Plain CommonJS starts quickly. */
const { RecipeStore } = require("../../dist/lib/store/recipe-store.js");
const { UserFolder } = require("../../dist/lib/store/user-folder.js");

(async () => {
  const store = RecipeStore.in(UserFolder.of({ userDir: process.argv[2] }));
  for (let round = 1; ; round++) {
    await store.write("a", { values: { round }, filler: String(round % 10).repeat(100_000) });
    process.send(round);
  }
})();
