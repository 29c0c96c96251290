// Saves pictures of forms, with every fold open, and prints their paths and any console error:
//   npm run screenshot -- move card                a new node of each type
//   npm run screenshot -- move mode=relative       the same, with properties; a value may be JSON
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launchBrowser } from "../support/browser";
import { EditorPage, GANTRY, QUIET_EDITOR, TAB } from "../support/editor-page";
import { NodeRedProcess } from "../support/node-red-process";

function parsed(text: string): unknown {
  return /^[[{]/.test(text) ? JSON.parse(text) : text;
}

function nodesAskedFor(): Record<string, unknown>[] {
  const nodes = [];
  for (const word of process.argv.slice(2)) {
    const [, name, value] = /^(\w+)=(.*)$/s.exec(word) ?? [];
    if (name) nodes.at(-1)[name] = parsed(value);
    else nodes.push({ id: `shot${nodes.length}`, type: `m114-${word.replace(/^m114-/, "")}` });
  }
  return nodes;
}

async function shoot(editor: EditorPage, id: string, path: string): Promise<void> {
  const { page } = editor;
  await editor.edit(id);
  await editor.unfold();
  const form = await editor.tray.locator(".m114-form").boundingBox();
  await page.setViewportSize({ width: 1500, height: Math.ceil(form.y + form.height) + 110 });
  await editor.tray.screenshot({ path });
  await editor.close("cancel");
  console.log(path);
}

async function main(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "m114-forms-"));
  const browser = await launchBrowser();
  let red;
  try {
    red = await NodeRedProcess.start({ ...QUIET_EDITOR, flows: [TAB] });
    const editor = await EditorPage.open(browser, red.url);
    await editor.add(GANTRY);
    for (const [place, node] of nodesAskedFor().entries()) {
      await editor.add({ ...(await editor.defaultsOf(node.type)), card: GANTRY.id, ...node });
      await shoot(editor, node.id, join(folder, `${place}-${node.type}.png`));
    }
    for (const error of editor.errors) console.error(error);
  } finally {
    await Promise.all([browser.close(), red?.stop()]);
  }
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
