/** Removes the quotes of Windows' "Copy as path", and the invisible marks of its Properties dialog. */
export function cleanPath(text: string | undefined): string | undefined {
  const path = text
    ?.replace(/[\u202a\u202c]/g, "")
    .trim()
    .replace(/^(["'])(.*)\1$/s, "$2")
    .trim();
  return path === "" ? undefined : path;
}
