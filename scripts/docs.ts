// Writes the pages that are made from the code.
import { writeFileSync } from "node:fs";
import { CARD_FACTS_PAGE, cardFactsPage } from "./card-facts";

void cardFactsPage().then((page) => writeFileSync(CARD_FACTS_PAGE, page));
