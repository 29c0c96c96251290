import { openBench } from "./bench";
import { STORIES } from "./stories";

for (const [topic, stories] of Object.entries(STORIES)) {
  describe(`simulator: ${topic}`, () => {
    for (const [title, story] of Object.entries(stories)) it(title, () => story(openBench));
  });
}
