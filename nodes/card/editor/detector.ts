// The button that searches for cards, using the library that is entered in the form.
import type { DetectedCard } from "../../../lib/client/detect";
import type { Saved } from "../../shared/editor/red";
import { button, create, problemLine } from "../../shared/editor/row";
import { askRuntime } from "../../shared/editor/runtime";
import type { Strings } from "../../shared/editor/strings";

export function cardDetector(draft: Saved, strings: Strings, onPick: (cardNo: number) => void): JQuery {
  const start = button(strings.text("detect.button"));
  const [hint, found, problem] = [create("hint"), create("picker"), problemLine()];
  const cardButton = (card: DetectedCard): JQuery =>
    button(strings.text(card.model ? "detect.card" : "detect.unknownModel", { ...card })).on("click", () =>
      onPick(card.cardNo),
    );

  async function search(): Promise<void> {
    start.prop("disabled", true);
    found.add(problem).empty();
    hint.text(strings.text("detect.searching"));
    try {
      const cards = await askRuntime("detect", { library: draft.library, nodePath: draft.nodePath }, strings);
      hint.text(strings.text(cards.length > 0 ? "detect.found" : "detect.none"));
      found.append(cards.map(cardButton));
    } catch (error) {
      hint.empty();
      problem.text((error as Error).message);
    }
    start.prop("disabled", false);
  }

  start.on("click", () => void search());
  return create("detector").append(
    start,
    create("hint").text(strings.text("detect.warning")),
    hint,
    found,
    problem,
  );
}
