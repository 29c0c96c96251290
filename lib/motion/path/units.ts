// What an axis's unit means as a length. The unit is free text, so it has many spellings.
import { phrase, type Phrase } from "../../contract/phrase";
import type { Axis } from "../axis/axis";

/** "mil" is left out: it is a thousandth of an inch to some, and a millimetre to others. */
const LENGTHS: readonly (readonly [spellings: RegExp, millimetres: number])[] = [
  [/^(mm|millimet(er|re)s?|毫米|公釐|公厘)$/, 1],
  [/^(cm|centimet(er|re)s?|厘米|公分)$/, 10],
  [/^(m|met(er|re)s?|米|公尺)$/, 1000],
  [/^([uμ]m|microns?|micromet(er|re)s?|微米)$/, 0.001],
  [/^(in|ins|inch|inches|"|′′|”|英寸|英吋|吋)$/, 25.4],
  [/^(ft|foot|feet)$/, 304.8],
  [/^thou$/, 0.0254],
];
/** These are no lengths, and take a program's millimetres as they are. */
const COUNTS_AND_ANGLES = /^((pulse|step|count|unit|deg|degree|rad|rev|turn)s?|°|度)$/;

/** NFKC makes one letter of the two signs for micro, and plain letters of full-width ones. */
function spellingOf({ settings }: Axis): string {
  return settings.unit.normalize("NFKC").trim().toLowerCase().replace(/\.$/, "");
}

/** Undefined for a unit that is not known as a length. */
export function millimetresOf(axis: Axis): number | undefined {
  const spelling = spellingOf(axis);
  return LENGTHS.find(([spellings]) => spellings.test(spelling))?.[1];
}

/** An unknown unit may be a length of any size, so G-code's millimetres cannot be converted to it. */
export function unitRefusal(axis: Axis): Phrase | undefined {
  if (millimetresOf(axis) !== undefined || COUNTS_AND_ANGLES.test(spellingOf(axis))) return undefined;
  return phrase("path.unknownUnit", {
    unit: JSON.stringify(axis.settings.unit),
    card: axis.card.settings.name,
  });
}
