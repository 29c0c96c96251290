// Reads a value: a number, a parameter, a function or an expression in brackets, by LinuxCNC's rules.
import { phrase } from "../contract/phrase";
import { END, type Cursor } from "./cursor";
import type { ParameterKey, Parameters } from "./parameters";

/** Brackets, functions, signs and "#" inside each other. */
export const MAX_DEPTH = 32;
/** Values in the expressions of one line. */
export const MAX_TERMS = 1000;
export const MAX_NAME_LENGTH = 100;

/** Two numbers this close are equal, and a number this close to a whole one is whole. */
const TOLERANCE = 0.0001;
const DEGREE = Math.PI / 180;

type Operation = (left: number, right: number) => number;

/** From the weakest to the strongest. Operators of one level apply from left to right, "**" too. */
const LEVELS: Record<string, Operation>[] = [
  {
    AND: (left, right) => Number(left !== 0 && right !== 0),
    OR: (left, right) => Number(left !== 0 || right !== 0),
    XOR: (left, right) => Number((left !== 0) !== (right !== 0)),
  },
  {
    EQ: (left, right) => Number(Math.abs(left - right) < TOLERANCE),
    NE: (left, right) => Number(Math.abs(left - right) >= TOLERANCE),
    GT: (left, right) => Number(left > right),
    GE: (left, right) => Number(left >= right),
    LT: (left, right) => Number(left < right),
    LE: (left, right) => Number(left <= right),
  },
  { "+": (left, right) => left + right, "-": (left, right) => left - right },
  {
    "*": (left, right) => left * right,
    "/": (left, right) => left / right,
    MOD: (left, right) => (left % right) + (left % right < 0 ? Math.abs(right) : 0),
  },
  { "**": (left, right) => left ** right },
];

/** The strongest come first, so that "**" is found before "*". */
const OPERATORS = LEVELS.flatMap((operations, level) =>
  Object.entries(operations).map(([token, apply]) => ({ token, apply, level })),
).reverse();

/** Angles are degrees. */
const FUNCTIONS = new Map<string, (value: number) => number>([
  ["ABS", Math.abs],
  ["ACOS", (value) => Math.acos(value) / DEGREE],
  ["ASIN", (value) => Math.asin(value) / DEGREE],
  ["COS", (value) => Math.cos(value * DEGREE)],
  ["EXP", Math.exp],
  ["FIX", Math.floor],
  ["FUP", Math.ceil],
  ["LN", Math.log],
  ["ROUND", (value) => Math.sign(value) * Math.round(Math.abs(value))],
  ["SIN", (value) => Math.sin(value * DEGREE)],
  ["SQRT", Math.sqrt],
  ["TAN", (value) => Math.tan(value * DEGREE)],
]);
const FUNCTION_NAMES = [...FUNCTIONS.keys(), "ATAN", "EXISTS"];
const FUNCTION_CALL = new RegExp(`(${FUNCTION_NAMES.join("|")})(?=\\s*\\[)`, "iy");

/** A computed code or count may be off by a rounding error. `parts` is 10 for a G code, which has tenths. */
export function snapped(value: number, parts = 1): number {
  const nearest = Math.round(value * parts) / parts;
  return Math.abs(value - nearest) < TOLERANCE ? nearest + 0 : value;
}

/** NaN, a value that is not known yet, passes through every operation. */
export class Expressions {
  private terms = 0;
  private countedLine = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly parameters: Parameters,
  ) {}

  /** Whether more than a plain number comes next. */
  comesNext(): boolean {
    const { cursor } = this;
    return "#[".includes(String.fromCharCode(cursor.peek())) || this.functionName() !== undefined;
  }

  value(depth = 0): number {
    const { cursor } = this;
    if (this.countedLine !== cursor.line) [this.countedLine, this.terms] = [cursor.line, 0];
    if (++this.terms > MAX_TERMS) cursor.refuse(phrase("gcode.expressionTooLong", { max: MAX_TERMS }));
    if (depth > MAX_DEPTH) cursor.refuse(phrase("gcode.expressionTooDeep", { max: MAX_DEPTH }));
    if (cursor.take("[")) return this.bracketed(depth + 1);
    if (cursor.take("#")) return this.parameters.get(this.key(depth + 1));
    if (cursor.take("-")) return 0 - this.value(depth + 1);
    if (cursor.take("+")) return this.value(depth + 1);
    const name = this.functionName();
    if (name) return this.call(name, depth + 1);
    const number = cursor.digits();
    return Number.isNaN(number) ? this.refuse("gcode.noValue") : number;
  }

  /** What follows a "#". */
  key(depth = 0): ParameterKey {
    const { cursor } = this;
    if (!cursor.take("<")) return snapped(this.value(depth));
    const end = cursor.text.indexOf(">", cursor.at);
    const name = cursor.text.slice(cursor.at, Math.max(0, end)).replace(/\s/g, "").toLowerCase();
    if (name === "" || name.length > MAX_NAME_LENGTH) {
      cursor.refuse(phrase("gcode.parameterName", { word: cursor.quote(), max: MAX_NAME_LENGTH }));
    }
    cursor.at = end + 1;
    return name;
  }

  private functionName(): string | undefined {
    FUNCTION_CALL.lastIndex = this.cursor.at;
    return FUNCTION_CALL.exec(this.cursor.text)?.[0].toUpperCase();
  }

  /** What follows a "[", with its "]". */
  private bracketed(depth: number): number {
    const value = this.operations(0, depth);
    return this.cursor.take("]") ? value : this.refuse("gcode.noOperator");
  }

  /** Applies the operators of `minLevel` and above. */
  private operations(minLevel: number, depth: number): number {
    const { cursor } = this;
    let left = this.value(depth);
    for (;;) {
      const first = String.fromCharCode(cursor.peek()).toUpperCase();
      const { at } = cursor;
      const operator = OPERATORS.find(({ token }) => token.startsWith(first) && cursor.take(token));
      if (!operator || operator.level < minLevel) {
        cursor.at = at;
        return left;
      }
      const right = this.operations(operator.level + 1, depth);
      left = this.checked(operator.apply(left, right), operator.token, left, right);
    }
  }

  private call(name: string, depth: number): number {
    const { cursor } = this;
    cursor.take(name);
    cursor.take("[");
    if (name === "EXISTS") {
      const key = cursor.take("#") ? this.key(depth) : this.refuse("gcode.existsForm");
      return cursor.take("]") ? Number(this.parameters.has(key)) : this.refuse("gcode.existsForm");
    }
    const value = this.bracketed(depth);
    const apply = FUNCTIONS.get(name);
    if (apply) return this.checked(apply(value), name, value);
    const across =
      cursor.take("/") && cursor.take("[") ? this.bracketed(depth) : this.refuse("gcode.atanForm");
    return Math.atan2(value, across) / DEGREE;
  }

  private checked(result: number, operation: string, left: number, right?: number): number {
    if (Number.isNaN(left) || Number.isNaN(right)) return NaN;
    // Adding 0 turns -0 into 0.
    if (Number.isFinite(result)) return result + 0;
    const term = right === undefined ? `${operation}[${left}]` : `[${left} ${operation} ${right}]`;
    return this.cursor.refuse(phrase("gcode.noResult", { term }));
  }

  private refuse(key: `gcode.${"noValue" | "noOperator" | "existsForm" | "atanForm"}`): never {
    const { cursor } = this;
    const ended = cursor.peek() === END && key === "gcode.noOperator";
    cursor.refuseForeignCharacter();
    return cursor.refuse(phrase(ended ? "gcode.bracketNotClosed" : key, { word: cursor.quote() }));
  }
}
