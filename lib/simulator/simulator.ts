import { FUNCTIONS, type FunctionName } from "../driver/functions";
import type { Backend, Calls, UntypedCall } from "../driver/library";
import { LAST_CARD_NUMBER, RING_SLOTS } from "../driver/values";
import { BOARD_CALLS, RING_CALLS, ringsOf } from "./calls/board";
import { AUTO_COMPARE_CALLS, COMPARATOR_CALLS } from "./calls/compare";
import { PARAMETER_CALLS } from "./calls/parameters";
import { SETTING_CALLS } from "./calls/settings";
import { CENTER_CALLS, shapeCall } from "./calls/shapes";
import { SINGLE_AXIS_CALLS } from "./calls/single-axis";
import { SimulatedCard, type CardOptions } from "./card";
import { refuse } from "./codes";
import type { Ring } from "./motionnet";

export type { CardOptions, SimulatedCard } from "./card";

/** These reach the card's own logic and not the chip, so they need no `initial`. */
const LOGIC_CALLS = { ...BOARD_CALLS, ...AUTO_COMPARE_CALLS };
const CARD_CALLS = { ...PARAMETER_CALLS, ...CENTER_CALLS, ...LOGIC_CALLS };
const AXIS_CALLS = { ...SETTING_CALLS, ...SINGLE_AXIS_CALLS, ...COMPARATOR_CALLS };

function lookUp(table: object, name: FunctionName): UntypedCall | undefined {
  return (table as Partial<Record<FunctionName, UntypedCall>>)[name];
}

/** A PC's cards, behind the same interface as TPM's libraries. */
export class Simulator {
  private readonly cards = new Map<number, SimulatedCard>();
  /** The rings that were linked to MNet.dll, by the library's number for each. */
  private ringSlots: (Ring | undefined)[] = [];
  private opened = false;

  readonly backend: Backend = (name) => {
    const missing = [...this.cards.values()].some(({ quirks }) => quirks.missingExports.includes(name));
    return (missing ? undefined : this.callOf(name)) as Calls[typeof name] | undefined;
  };

  private readonly libraryCalls = {
    open: () => {
      this.opened = true;
      this.ringSlots = [];
      for (const card of this.cards.values()) card.open();
      return this.cards.size;
    },
    close: () => {
      this.opened = false;
      for (const card of this.cards.values()) card.release();
    },
    get_switch_card_num: (index) => [...this.openCards().keys()][index] ?? refuse("CardNotExist"),
    check_switch_card_num: (cardNo) => Number(this.find(cardNo) !== undefined),
    initial: (cardNo) => this.card(cardNo).initialise(),
    get_card_type: (cardNo) => this.card(cardNo).model.type,
    open_mnet: (cardNo) => this.linkRings(this.card(cardNo)),
    mnet_close: () => void (this.ringSlots = []),
  } satisfies Partial<Calls>;

  addCard(options: CardOptions): SimulatedCard {
    if (this.cards.has(options.cardNo)) refuse("CardNumberRepeated");
    const card = new SimulatedCard(options);
    this.cards.set(options.cardNo, card);
    return card;
  }

  /** Frees the ring slots of one card. The real library cannot do that. */
  removeCard(cardNo: number): void {
    const card = this.cards.get(cardNo);
    card?.release();
    this.ringSlots = this.ringSlots.map((ring) => (ring && card?.rings.includes(ring) ? undefined : ring));
    this.cards.delete(cardNo);
  }

  private callOf(name: FunctionName): UntypedCall | undefined {
    const onRing = lookUp(RING_CALLS, name);
    if (onRing) return (ring, ...inputs) => onRing(this.ring(ring as number), ...inputs);
    const onAxis = lookUp(AXIS_CALLS, name);
    if (onAxis) {
      return this.onCard(name, (card, axis, ...inputs) =>
        onAxis((card as SimulatedCard).axis(axis as number), ...inputs),
      );
    }
    const onCard = lookUp(CARD_CALLS, name) ?? (shapeCall(name) as UntypedCall | undefined);
    if (!onCard) return lookUp(this.libraryCalls, name);
    const call = this.onCard(name, onCard);
    // Its callers expect every failure as a rejection.
    return name === "int_wait" ? async (...inputs) => await call(...inputs) : call;
  }

  private onCard(name: FunctionName, handler: UntypedCall): UntypedCall {
    const { changes } = FUNCTIONS[name];
    const needsInitial = !(name in LOGIC_CALLS);
    return (cardNo, ...inputs) => {
      if (needsInitial && !this.find(cardNo as number)?.initialised) refuse("CardNotInitYet");
      const card = this.card(cardNo as number);
      card.catchUp();
      const result = handler(card, ...inputs);
      if (changes) card.respond();
      return result;
    };
  }

  private openCards(): ReadonlyMap<number, SimulatedCard> {
    return this.opened ? this.cards : refuse("CardNotInitYet");
  }

  private find(cardNo: number): SimulatedCard | undefined {
    return cardNo > LAST_CARD_NUMBER ? refuse("InvalidCardNumber") : this.openCards().get(cardNo);
  }

  private card(cardNo: number): SimulatedCard {
    return this.find(cardNo) ?? refuse("CardNotExist");
  }

  /** Each call takes new slots. The library keeps two free for it, even for a card with one ring. */
  private linkRings(card: SimulatedCard): void {
    const rings = ringsOf(card);
    let first = 0;
    while (rings.some((_, index) => this.ringSlots[first + index])) first++;
    if (first + 2 > RING_SLOTS) refuse("OpenMNetFailed");
    for (const [index, ring] of rings.entries()) this.ringSlots[first + index] = ring;
    card.firstRing = first;
  }

  private ring(number: number): Ring {
    return this.ringSlots[number] ?? refuse("InvalidRing");
  }
}
