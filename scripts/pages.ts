import { join } from "node:path";
import { functionTablePage } from "./function-table";
import { ROOT } from "./manifest";

/** The pages that are made from the code, by their files. */
export const PAGES: Readonly<Record<string, () => string>> = {
  [join(ROOT, "docs", "functions.md")]: functionTablePage,
};
