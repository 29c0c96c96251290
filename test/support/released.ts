// Flows that users have saved must keep running, so the examples of the first release are kept as fixtures.
import { isDeepStrictEqual } from "node:util";
import { join } from "node:path";
import { exampleFiles, readExample } from "../../scripts/examples";
import { ROOT } from "../../scripts/manifest";

export const RELEASED = join(ROOT, "test", "fixtures", "released-1");

/** Today's version of an example, and the released one if that differs. Either may be missing. */
export function versionsOf(file: string) {
  const read = (folder?: string) =>
    exampleFiles(folder).includes(file) ? readExample(file, folder) : undefined;
  const [current, released] = [read(), read(RELEASED)];
  return [
    { file, title: file, nodes: current },
    {
      file,
      title: `the released ${file}`,
      nodes: isDeepStrictEqual(current, released) ? undefined : released,
    },
  ].filter(({ nodes }) => nodes);
}
