// What holds for every node in package.json. A new node is covered by its line there.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { NODES, ROOT } from "../../scripts/manifest";
import { GANTRY } from "../support/editor-page";
import { editorSession } from "./session";

/** A string's key, or a gap in one, that has reached the page. */
const UNFILLED = /__\w+__|\b(field|form|canvas|output|group)\.[a-z]|\bundefined\b|\[object /;

function fieldsOf(folder: string) {
  const file = join(ROOT, folder, "spec.ts");
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return existsSync(file) ? Object.entries(require(file).spec.fields) : [];
}

describe("every node's form", () => {
  const session = editorSession([GANTRY]);
  let made = 0;

  async function add(type: string, properties: object): Promise<string> {
    const id = `node${made++}`;
    await session.editor.add({ ...properties, id, type, name: "", card: GANTRY.id });
    return id;
  }

  async function assertSurvivesSaving(id: string): Promise<void> {
    const { editor } = session;
    const before = await editor.saved(id);
    const shown = [];
    for (const button of ["ok", "cancel"] as const) {
      await editor.edit(id);
      await editor.unfold();
      const form = editor.tray.locator(".m114-form");
      const inputs = await form
        .locator("input, select, textarea")
        .evaluateAll((all) => all.map(({ value }) => value));
      shown.push({ text: await form.innerText(), inputs });
      await editor.close(button);
      assert.deepEqual(await editor.saved(id), before);
    }
    assert.deepEqual(shown[1], shown[0]);
    assert.doesNotMatch(shown[0].text, UNFILLED);
  }

  for (const { type, folder } of NODES) {
    describe(type, () => {
      it("opens, saves and reopens unchanged", async () => {
        await assertSurvivesSaving(await add(type, await session.editor.defaultsOf(type)));
      });

      it("does so with every field missing", async () => {
        await assertSurvivesSaving(await add(type, {}));
      });

      it("has a label for each of its choices and outputs", async () => {
        const { editor } = session;
        const variants = fieldsOf(folder).flatMap(([name, { traits }]) =>
          traits.kind === "choice" ? traits.choices.map((choice) => ({ [name]: choice })) : [],
        );
        const labels = await editor.page.evaluate(
          ({ type, variants }) => {
            const definition = RED.nodes.getType(type);
            return variants.flatMap((variant) => {
              const node = { ...variant, type, _: definition._ };
              const outputs = Array.from({ length: definition.outputs ?? 0 }, (_, port) =>
                definition.outputLabels.call(node, port),
              );
              return [definition.label.call(node), ...outputs];
            });
          },
          { type, variants: [{}, ...variants].map((variant) => ({ axis: "x", ...variant })) },
        );
        for (const label of labels) {
          assert.match(label, /\w/);
          assert.doesNotMatch(label, UNFILLED);
        }
      });

      it("has its own icon, and help in the standard form", async () => {
        const { icon, help, hasInput, hasOutput } = await session.editor.page.evaluate(async (type) => {
          const definition = RED.nodes.getType(type);
          // The editor draws one icon for all config nodes, and so never asks for theirs.
          const address = RED.utils.getNodeIcon({ ...definition, category: "any" });
          const icon = await (await fetch(address)).text();
          return {
            icon,
            help: RED.nodes.getNodeHelp(type),
            hasInput: definition.inputs,
            hasOutput: definition.outputs,
          };
        }, type);
        assert.equal(icon, readFileSync(join(ROOT, "icons", `${type}.svg`), "utf8"));
        assert.match(help, /^\s*<p>/);
        const headings = [...help.matchAll(/<h3>(.*?)<\/h3>/g)].map(([, heading]) => heading);
        const wanted = [hasInput && "Inputs", hasOutput && "Outputs", "Details"].filter(Boolean);
        assert.deepEqual(
          headings.filter((heading) => wanted.includes(heading)),
          wanted,
        );
      });
    });
  }
});
