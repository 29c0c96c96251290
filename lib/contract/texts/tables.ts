// Tables and numbers as spreadsheets save them.

export const TABLE_TEXTS = {
  "table.cell": "row {row}, column {column}",
  "table.workbook": "this is a workbook or an archive, not text. Save the sheet as CSV.",
  "table.notText":
    "this is not plain text. If it is a UTF-16 file, read it as a Buffer. Or save it as CSV in UTF-8.",
  "table.openQuote": "a quote in row {row} is never closed. Close it, or remove it.",
  "table.sameHeading": "two columns have the heading {heading}. Rename one of them.",
  "table.rowLength":
    "row {row} has {count} cells, where {expected} are expected. Check its separators, and put quotes around a cell that holds one, as a number with a decimal comma does.",
  "table.totalRow": "row {row} begins with {label}, so it looks like a total. Remove the row, or rename it.",
  "table.ambiguousNumber":
    "{place} is {value}, which may mean {small} or {large}. Set the node's Decimal mark, or save the numbers with no thousands separator and a further decimal.",
  "table.mixedMarks":
    "{place} is {value}, but another number is {other}. Use one decimal mark in all numbers, and no thousands separator.",
  "table.wrongMark": "{place} is {value}, which does not fit the node's Decimal mark. Change one of the two.",
} as const;
