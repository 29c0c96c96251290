// The files in Node-RED's user folder, and the recipes in them.

export const STORE_TEXTS = {
  "store.prefix.file": "{file}: ",
  "store.noUserFolder": "This Node-RED has no user folder to keep files in. Set userDir in its settings.",
  "store.readOnly": "Node-RED's settings say readOnly, so nothing can be stored. Remove that setting.",
  "store.notRead": "it could not be read ({reason}). Check the file and its permissions.",
  "store.notWritten":
    "it could not be written ({reason}). Check the disk's free space and the folder's permissions, and close any program that has the file open.",
  "store.keepsChanging": "another program keeps changing it. Close that program, and try again.",
  "store.tooManyWrites": "{limit} writes are waiting for the disk already. Send fewer at a time.",
  "store.tooLarge": "it is larger than the limit of {limit} MiB. Split it.",
  "store.notUnicode": "the text is neither UTF-8 nor UTF-16. Save it as UTF-8.",
  "store.syntax": "the JSON has an error at line {line}, column {column} ({problem}). Correct it there.",
  "store.givenTwice": "{name} is given a second time at line {line}, column {column}. Remove one of the two.",
  "store.tooDeep": "the JSON is nested more than {limit} levels deep. Make it flatter.",
  "store.notPlainData":
    "it is not plain data that JSON can hold. Give only objects, lists, numbers and texts.",
  "store.notObject": "{path} cannot be {value}. Give an object of names and values, in braces.",
  "store.content": "the content",
  "store.newerVersion":
    "it has format version {version}, and this release reads up to version {known}. Install a newer release.",

  "recipe.prefix": 'Recipe "{name}": ',
  "recipe.badFileName":
    'A recipe cannot be named {name}, as the name is also that of its file. Use at most {limit} characters, none of < > : " / \\ | ? *, no dot at either end, and no name that Windows reserves, such as CON.',
  "recipe.badName":
    "{path} cannot have the name {name}. Use 1 to {limit} characters on one line, with no space at either end, and not __proto__. If letters look wrong, save the file as UTF-8.",
  "recipe.badAxisName": "{path} has a coordinate {name}. Give the name of an axis.",
  "recipe.sameName":
    "{one} and {other} count as the same name, since letter case and Unicode form are ignored. Rename one of them.",
  "recipe.emptyPoint": "{path} has no coordinate. Give one or more, or remove the point.",
  "recipe.corners": "{path} must list the names of two, three or four points.",
  "recipe.oneCount": "{path} must be a list of one number, as the grid has two corners.",
  "recipe.twoCounts": "{path} must be a list of two numbers, as the grid has more than two corners.",
  "recipe.expected": "a recipe, as an object or as the text of a JSON or CSV file",
  "recipe.notARecipe": 'this is no recipe. Give an object that has "points", "grids" or "values".',
  "recipe.misspeltSection": 'it has {given}, which is no section of a recipe. Write "{section}".',
  "recipe.noHeader":
    'this is neither JSON nor a table with a column "name". Give the table a first row such as name,x,y,z.',
  "recipe.tooManyColumns":
    "the table has more than {limit} columns. Give a row for each point, and a column for each axis.",
  "recipe.noRows": "the table has no row below its headings. Give one or more.",
  "recipe.noHeading":
    "row {row} has a cell in a column with no heading. Give the column a heading, or empty it.",
  "recipe.noName": "row {row} has no name. Give it one.",
  "recipe.nameAgain": "row {row} has the name {name} a second time. Rename it, or remove it.",
  "recipe.rowKind":
    "row {row}, {name}, must have either coordinates, or a value, or a grid's corners and counts. Fill in one of these.",
  "recipe.missing":
    "There is no recipe {name} in {folder}. Write it or teach a point first, or load another recipe.",
  "recipe.unknownPoint": "there is no point or grid {name}. Teach it, or correct the name.",
  "recipe.unknownNumber":
    "there is no value or coordinate {name}. Give a value's name, or a point and an axis with a dot between them.",
  "recipe.unknownCorner": "the corner {corner} of the grid {grid} is not among the points. Teach it.",
  "recipe.cornersDiffer":
    "the corners {one} and {other} of the grid {grid} have different axes. Teach all corners with the same axes.",
  "recipe.cornerOrder":
    "the corners of the grid {grid} seem to be in the wrong order. List the first place, the end of the first row, the start of the last row, and the last place.",
  "recipe.unknownAxis":
    "{name} has the axis {axis}, which the machine lacks. Rename it in the recipe's file, or teach the point again and name all of its axes.",
  "recipe.inCycle": "{error} A cycle keeps the recipe of its start, so stop the machine and start again.",
  "recipe.needsIndex": "{grid} is a grid. Give an index from 0 to {last}.",
  "recipe.indexRange": "{name} has no place {index}. Give an index from 0 to {last}.",
  "recipe.teachGrid": "{grid} is a grid. Teach its corners instead: {corners}.",
  "recipe.loadInCycle": "A recipe cannot be loaded in a cycle. Finish or stop the cycle first.",
  "recipe.noSafePosition": 'has no safePosition, so it cannot be the lift. Set one in card "{card}".',
  "recipe.notAtRest": "is moving, or has commands waiting. Teach or touch off when it is at rest.",
  "recipe.pathWaits":
    "belongs to a path that waits, and that keeps the values it began with. Stop the path, teach or touch off, and start it from its line.",
  "recipe.badProperty": "The answer cannot be put into msg.{property}. Choose another property.",
  "recipe.statusTaught": "taught {point}",
  "recipe.statusKept": "{recipe} exists already",
  "recipe.statusRecipe": "recipe {recipe}",

  "offsets.badName":
    '{path} cannot hold {name}. A machine ("card 0" or "machine NAME") has "workOffsets", named G54 to G59.3, and "toolLengths", numbered from 1.',
  "offsets.nameTwice": "{path} has {name} twice, in two spellings. Keep one.",
  "offsets.unknownAxis":
    "The machine has no axis for {name}. Give the name of an axis, or list the axes that stand for X, Y, Z and A.",
  "offsets.latchedForOneAxis":
    "A latched value belongs to one axis. Touch off each axis with a message of its own.",
  "offsets.programWaits":
    "The value is stored, but the program that waits keeps the old one. To use the new one, stop the program and start it from its line.",
  "offsets.needsTool": "tool is missing or 0. Give the number of the tool, from 1 up.",
  "offsets.noTool": "Tool {tool} has no stored length. Measure or set it first, or touch off with no tool.",
  "offsets.notStored": "G10 holds for this run only, as its offset was not stored: {reason}",
  "offsets.statusOffset": "{name} set",
  "offsets.statusTool": "tool {tool}: {length}",
} as const;
