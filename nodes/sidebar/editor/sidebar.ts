// The sidebar's frame: the stop button, which never scrolls away, the machines, the card selector and the error messages.
import { RED } from "../../shared/editor/red";
import { button, create } from "../../shared/editor/row";
import type { Strings } from "../../shared/editor/strings";
import { textOf } from "../../shared/editor/values";
import { WRITE_PERMISSION, type CardView, type Live } from "../api";
import { CardPanel, layoutOf } from "./card-panel";
import { CommandSender } from "./command-sender";
import { MachineList } from "./machine-list";
import { Poller } from "./poller";
import { Question } from "./question";
import { iconButton, setText } from "./widgets";

export class Sidebar {
  readonly element = create("sidebar");
  private readonly cardSelect = $("<select>");
  private readonly cardInfo = create("about");
  private readonly body = create("body");
  // These messages overlay the bottom of the panel, so that the buttons do not move when they appear.
  private readonly staleNote = create("stale-note").attr("role", "status");
  private readonly scanWarning = create("scan-warning").attr("role", "status");
  private readonly failure = create("failure-text").attr("role", "alert");
  private readonly sender: CommandSender;
  private readonly poller: Poller;
  private readonly machines: MachineList;
  private readonly question: Question;
  private panel: CardPanel | undefined;
  private listed = "";
  private machineStates = "";

  constructor(private readonly strings: Strings) {
    this.sender = new CommandSender(strings, this.showError);
    this.question = new Question(strings);
    this.machines = new MachineList(strings, this.sender);
    this.poller = new Poller(strings, {
      request: () => ({
        card: this.selectedId,
        client: this.sender.client,
        recipeRevision: this.panel?.points?.revision,
      }),
      onReading: (live, isFresh) => this.show(live, isFresh),
      onStale: (cause) => this.markStale(cause),
    });
    this.cardSelect
      .attr("aria-label", strings.text("form.card"))
      .on("change", () => this.sender.setCard(undefined));
    const dismiss = iconButton("times", strings.text("dismiss")).on("click", () => this.showError(""));
    this.element.append(
      this.stopButton(),
      this.body.append(
        this.machines.element,
        create("card-choice").append(this.cardSelect.prop("hidden", true), this.cardInfo),
      ),
      create("notes").append(
        this.scanWarning,
        this.staleNote,
        create("failure").append(this.failure, dismiss),
        this.question.element,
      ),
    );
    this.pollWhileVisible();
  }

  stop(): void {
    void this.sender.stop();
    this.question.close();
  }

  private get selectedId(): string | undefined {
    return textOf(this.cardSelect.val()) || undefined;
  }

  private readonly showError = (failure: string): void => setText(this.failure, failure);

  /** Stops on press, without waiting for the release. A click with `detail` 0 comes from the keyboard. */
  private stopButton(): JQuery {
    return button(this.strings.text("stop.button"))
      .addClass("m114-stop")
      .attr("title", this.strings.text("stop.about"))
      .on("pointerdown", () => this.stop())
      .on("click", ({ detail }) => detail === 0 && this.stop());
  }

  private pollWhileVisible(): void {
    let isInView = false;
    const update = (): void => this.poller.setActive(isInView && !document.hidden);
    const observer = new IntersectionObserver((changes) => {
      isInView = changes.at(-1)?.isIntersecting ?? false;
      update();
    });
    for (const element of this.element) observer.observe(element);
    document.addEventListener("visibilitychange", update);
    for (const event of ["blur", "pagehide"]) window.addEventListener(event, () => this.sender.releaseJog());
  }

  private show({ cards, machines, card, recipe, failures }: Live, isFresh: boolean): void {
    if (failures.length > 0) this.showError(failures.join("\n"));
    this.machines.show(machines);
    // An open question was asked about a machine in another state.
    const states = String(machines.map(({ state }) => state));
    if (states !== this.machineStates) this.question.close();
    this.machineStates = states;
    this.listCards(cards, card);
    // The user selected another card after this reading was requested.
    if (card?.id !== this.selectedId) return;
    if (this.panel?.layout !== (card && layoutOf(card))) {
      this.sender.releaseJog();
      this.panel?.close();
      const { strings, sender, question, showError } = this;
      question.close();
      this.panel = card && new CardPanel(card, { strings, sender, question, showError });
      this.body.append(this.panel?.element ?? []);
    }
    if (card) this.panel?.show(card);
    if (recipe) this.panel?.points?.show(recipe);
    setText(this.scanWarning, card?.axes[0]?.status.scan.warning ?? "");
    const mayWrite = RED.user.hasPermission(WRITE_PERMISSION);
    const lines = [this.describe(card), mayWrite ? "" : this.strings.text("readOnly")];
    setText(this.cardInfo.attr("data-state", card?.state ?? null), lines.join(" ").trim());
    if (!isFresh) return this.markStale();
    setText(this.staleNote, "");
    this.element.removeClass("m114-stale");
    this.allowCommands(mayWrite && card?.state === "online" ? card : undefined);
    this.machines.allowCommands(true);
  }

  private listCards(cards: Live["cards"], shown: CardView | undefined): void {
    const listed = JSON.stringify(cards);
    if (listed === this.listed) return;
    this.listed = listed;
    const kept = cards.find(({ id }) => id === this.selectedId) ?? shown;
    this.cardSelect
      .empty()
      .append(cards.map(({ id, name }) => new Option(name, id)))
      .val(kept?.id ?? "")
      .prop("hidden", cards.length === 0);
  }

  private describe(card: CardView | undefined): string {
    const { strings } = this;
    if (!card) return strings.text("card.none");
    if (card.state !== "online") return card.trouble ?? strings.text("card.opening");
    const model = strings.text(card.forced ? "card.simulated" : "card.real", { model: card.model });
    return card.axes.length > 0 ? model : `${model}. ${strings.text("card.noAxes")}`;
  }

  private markStale(cause?: string): void {
    this.element.addClass("m114-stale");
    const known = cause ?? (this.staleNote.text() ? undefined : "");
    if (known !== undefined) setText(this.staleNote, `${this.strings.text("stale")} ${known}`.trim());
    this.allowCommands(undefined);
    this.machines.allowCommands(false);
  }

  private allowCommands(card: CardView | undefined): void {
    this.sender.setCard(card);
    if (!card) this.question.close();
    this.body.find("fieldset").prop("disabled", !card);
  }
}
