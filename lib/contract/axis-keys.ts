// An axis key is a name, an index or `all`. Both processes and the editor use these rules.
import type { AxisSettings } from "./card-fields";

export function isAll(key: string): boolean {
  return key.toLowerCase() === "all";
}

export function isNameOf({ name }: Pick<AxisSettings, "name">, key: string): boolean {
  return name.toLowerCase() === key.toLowerCase();
}

export function isKeyOf({ name, index }: Pick<AxisSettings, "name" | "index">, key: string): boolean {
  return isNameOf({ name }, key) || String(index) === key;
}
