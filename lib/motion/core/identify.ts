// Finds a card in the library, and checks that its model has what the settings use.
import type { CardSettings } from "../../contract/card-fields";
import { MotionError, refuse } from "../../contract/errors";
import { requireAddressesOn } from "../../contract/io-settings";
import { about, phrase, type Phrase } from "../../contract/phrase";
import type { Library } from "../../driver/library";
import { modelOfType, type Model } from "../../driver/values";

export type NamedModel = Model & { name: string };

export function cardError({ name }: CardSettings, code: MotionError["code"], text: Phrase): MotionError {
  return new MotionError(code, text).about(phrase("prefix.cardSubject", { card: name }));
}

export function requireFit(settings: CardSettings, model: NamedModel): void {
  const axis = settings.axes.find(({ index }) => index >= model.axes);
  if (axis) {
    const values = { model: model.name, index: axis.index, count: model.axes };
    refuse(about(axis.name, phrase("card.axisIndexRange", values)));
  }
  requireAddressesOn(model.name, model, settings);
}

export function identify(library: Library, settings: CardSettings): NamedModel {
  const { cardNo } = settings;
  if (!library.check_switch_card_num(cardNo))
    throw cardError(settings, "CARD_OFFLINE", phrase("card.notFound", { number: cardNo }));
  const type = library.get_card_type(cardNo);
  const [name, model] = modelOfType(type);
  if (!name || !model) throw cardError(settings, "NOT_SUPPORTED", phrase("card.unknownType", { type }));
  requireFit(settings, { ...model, name });
  return { ...model, name };
}
