// `npm run examples`: writes the examples whose sources are in flows/.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { GENERATED } from "../flows/examples";
import { EXAMPLES } from "./examples";

async function write(file: string, flow: object[]): Promise<void> {
  const filepath = join(EXAMPLES, file);
  writeFileSync(
    filepath,
    await format(JSON.stringify(flow), { ...(await resolveConfig(filepath)), filepath }),
  );
}

for (const [file, generate] of Object.entries(GENERATED)) void write(file, generate());
