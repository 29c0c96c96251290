import type { Strings } from "../../shared/editor/strings";
import type { CommandSender } from "./command-sender";
import type { Question } from "./question";

/** What the sidebar gives to each of its parts. */
export interface Services {
  readonly strings: Strings;
  readonly sender: CommandSender;
  readonly question: Question;
  readonly showError: (failure: string) => void;
}
