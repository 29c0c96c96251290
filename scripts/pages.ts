import { join } from "node:path";
import { cardFactsPage } from "./card-facts";
import { functionTablePage } from "./function-table";
import { ROOT } from "./manifest";

/** The pages that are made from the code, by their files. */
export const PAGES: Readonly<Record<string, () => string>> = {
  [join(ROOT, "docs", "card-facts.md")]: cardFactsPage,
  [join(ROOT, "docs", "functions.md")]: functionTablePage,
};
