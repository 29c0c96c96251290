// The sidebar's frame: the stop, which never scrolls away, the choice of a card, and what is wrong.
import { RED } from "../../shared/editor/red";
import { button, part } from "../../shared/editor/row";
import { textOf } from "../../shared/editor/values";
import type { Words } from "../../shared/editor/words";
import { WRITE_PERMISSION } from "../api";
import type { CardView, Live } from "../api";
import { CardPanel, layoutOf } from "./card-panel";
import { Commander } from "./commander";
import { Feed } from "./feed";
import { iconButton, write } from "./widgets";

export class Sidebar {
  readonly element = part("sidebar");
  private readonly choice = $("<select>");
  private readonly about = part("about");
  private readonly body = part("body");
  // These two lie over the foot of the panel, so that no button moves under a finger when they appear.
  private readonly staleNote = part("stale-note").attr("role", "status");
  private readonly failure = part("failure-text").attr("role", "alert");
  private readonly commander: Commander;
  private readonly feed: Feed;
  private panel: CardPanel | undefined;
  private listed = "";

  constructor(private readonly words: Words) {
    this.commander = new Commander(words, this.tell);
    this.feed = new Feed(words, {
      question: () => ({ card: this.chosen, client: this.commander.client }),
      reading: (live, isFresh) => this.show(live, isFresh),
      stale: (cause) => this.markStale(cause),
    });
    this.choice.attr("aria-label", words.text("form.card")).on("change", () => this.commander.see(undefined));
    const dismiss = iconButton("times", words.text("dismiss")).on("click", () => this.tell(""));
    this.element.append(
      this.stopButton(),
      this.body.append(part("card-choice").append(this.choice.prop("hidden", true), this.about)),
      part("notes").append(this.staleNote, part("failure").append(this.failure, dismiss)),
    );
    this.followView();
  }

  stop(): void {
    void this.commander.stop();
  }

  private get chosen(): string | undefined {
    return textOf(this.choice.val()) || undefined;
  }

  private readonly tell = (failure: string): void => write(this.failure, failure);

  /** It acts as it goes down. A click without a pointer comes from the keyboard. */
  private stopButton(): JQuery {
    return button(this.words.text("stop.button"))
      .addClass("m114-stop")
      .attr("title", this.words.text("stop.about"))
      .on("pointerdown", () => this.stop())
      .on("click", ({ detail }) => detail === 0 && this.stop());
  }

  private followView(): void {
    let isInView = false;
    const update = (): void => this.feed.setWatched(isInView && !document.hidden);
    const observer = new IntersectionObserver((changes) => {
      isInView = changes.at(-1)?.isIntersecting ?? false;
      update();
    });
    for (const element of this.element) observer.observe(element);
    document.addEventListener("visibilitychange", update);
    for (const event of ["blur", "pagehide"]) window.addEventListener(event, () => this.commander.release());
  }

  private show({ cards, card, failures }: Live, isFresh: boolean): void {
    if (failures.length > 0) this.tell(failures.join("\n"));
    this.listCards(cards, card);
    // The user has chosen another card since this was asked for.
    if (card?.id !== this.chosen) return;
    if (this.panel?.layout !== (card && layoutOf(card))) {
      this.commander.release();
      this.panel?.close();
      this.panel = card && new CardPanel(card, this.words, this.commander, this.tell);
      this.body.append(this.panel?.element ?? []);
    }
    if (card) this.panel?.show(card);
    const mayWrite = RED.user.hasPermission(WRITE_PERMISSION);
    const lines = [this.describe(card), mayWrite ? "" : this.words.text("readOnly")];
    write(this.about.attr("data-state", card?.state ?? null), lines.join(" ").trim());
    if (!isFresh) return this.markStale();
    write(this.staleNote, "");
    this.element.removeClass("m114-stale");
    this.allowCommands(mayWrite && card?.state === "online" ? card : undefined);
  }

  private listCards(cards: Live["cards"], shown: CardView | undefined): void {
    const listed = JSON.stringify(cards);
    if (listed === this.listed) return;
    this.listed = listed;
    const kept = cards.find(({ id }) => id === this.chosen) ?? shown;
    this.choice
      .empty()
      .append(cards.map(({ id, name }) => new Option(name, id)))
      .val(kept?.id ?? "")
      .prop("hidden", cards.length === 0);
  }

  private describe(card: CardView | undefined): string {
    const { words } = this;
    if (!card) return words.text("card.none");
    if (card.state !== "online") return card.trouble ?? words.text("card.opening");
    const model = words.text(card.forced ? "card.simulated" : "card.real", { model: card.model });
    return card.axes.length > 0 ? model : `${model}. ${words.text("card.noAxes")}`;
  }

  private markStale(cause?: string): void {
    this.element.addClass("m114-stale");
    const known = cause ?? (this.staleNote.text() ? undefined : "");
    if (known !== undefined) write(this.staleNote, `${this.words.text("stale")} ${known}`.trim());
    this.allowCommands(undefined);
  }

  private allowCommands(card: CardView | undefined): void {
    this.commander.see(card);
    this.body.find("fieldset").prop("disabled", !card);
  }
}
