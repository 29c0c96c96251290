// Looks for cards behind the library that the open form names.
import type { DetectedCard } from "../../../lib/client/detect";
import type { Saved } from "../../shared/editor/red";
import { button, part, problemLine } from "../../shared/editor/row";
import { askRuntime } from "../../shared/editor/runtime";
import type { Words } from "../../shared/editor/words";

export function cardDetector(draft: Saved, words: Words, pick: (cardNo: number) => void): JQuery {
  const start = button(words.text("detect.button"));
  const [hint, found, problem] = [part("hint"), part("picker"), problemLine()];
  const offer = (card: DetectedCard): JQuery =>
    button(words.text(card.model ? "detect.card" : "detect.unknownModel", { ...card })).on("click", () =>
      pick(card.cardNo),
    );

  async function search(): Promise<void> {
    start.prop("disabled", true);
    found.add(problem).empty();
    hint.text(words.text("detect.searching"));
    try {
      const cards = await askRuntime("detect", { library: draft.library, nodePath: draft.nodePath }, words);
      hint.text(words.text(cards.length > 0 ? "detect.found" : "detect.none"));
      found.append(cards.map(offer));
    } catch (error) {
      hint.empty();
      problem.text((error as Error).message);
    }
    start.prop("disabled", false);
  }

  start.on("click", () => void search());
  return part("detector").append(
    start,
    part("hint").text(words.text("detect.warning")),
    hint,
    found,
    problem,
  );
}
