import { writeFileSync } from "node:fs";
import { PAGES } from "./pages";

for (const [file, make] of Object.entries(PAGES)) writeFileSync(file, make());
