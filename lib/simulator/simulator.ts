import { FUNCTIONS } from "../driver/functions";
import type { FunctionName } from "../driver/functions";
import type { Backend, Calls, UntypedCall } from "../driver/library";
import { LAST_CARD_NUMBER } from "../driver/values";
import { BOARD_CALLS, RING_CALLS } from "./calls/board";
import { CARD_SETTING_CALLS } from "./calls/card";
import { AUTO_COMPARE_CALLS, COMPARATOR_CALLS } from "./calls/compare";
import { SETTING_CALLS } from "./calls/settings";
import { shapeCall } from "./calls/shapes";
import { SINGLE_AXIS_CALLS } from "./calls/single-axis";
import { SimulatedCard } from "./card";
import type { CardOptions } from "./card";
import { refuse, refuseParameter } from "./codes";
import type { Ring } from "./motionnet";

export type { CardOptions, SimulatedCard } from "./card";
export type { AxisMachine } from "./machine";
export type { Quirks } from "./quirks";

const CARD_CALLS = { ...CARD_SETTING_CALLS, ...BOARD_CALLS, ...AUTO_COMPARE_CALLS };
const AXIS_CALLS = { ...SETTING_CALLS, ...SINGLE_AXIS_CALLS, ...COMPARATOR_CALLS };

function lookUp(table: object, name: FunctionName): UntypedCall | undefined {
  return (table as Partial<Record<FunctionName, UntypedCall>>)[name];
}

/** A PC's cards, behind the same interface as TPM's libraries. */
export class Simulator {
  private readonly cards = new Map<number, SimulatedCard>();
  private opened = false;

  readonly backend: Backend = (name) => {
    const missing = [...this.cards.values()].some(({ quirks }) => quirks.missingExports.includes(name));
    return (missing ? undefined : this.callOf(name)) as Calls[typeof name] | undefined;
  };

  private readonly libraryCalls = {
    open: () => {
      this.opened = true;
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
    mnet_close: () => {
      for (const { rings } of this.cards.values()) for (const ring of rings) ring.close();
    },
  } satisfies Partial<Calls>;

  addCard(options: CardOptions): SimulatedCard {
    if (this.cards.has(options.cardNo)) refuse("CardNumberRepeated");
    const ringEnds = [...this.cards.values()].map(({ firstRing, rings }) => firstRing + rings.length);
    const card = new SimulatedCard(options, Math.max(0, ...ringEnds));
    this.cards.set(options.cardNo, card);
    return card;
  }

  removeCard(cardNo: number): void {
    this.cards.get(cardNo)?.release();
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
    return (cardNo, ...inputs) => {
      const card = this.find(cardNo as number);
      if (!card?.initialised) refuse("CardNotInitYet");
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

  private ring(number: number): Ring {
    const rings = [...this.cards.values()].map(({ rings, firstRing }) => rings[number - firstRing]);
    const ring = rings.find((found) => found !== undefined) ?? refuseParameter(1);
    return ring.opened ? ring : refuse("OpenMNetFailed");
  }
}
