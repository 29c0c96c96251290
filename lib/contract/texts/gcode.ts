// Refusals and warnings of the G-code reader.

export const GCODE_TEXTS = {
  "gcode.lineTooLong":
    "The line is longer than {max} characters. Check that this is a G-code file, or split the line.",
  "gcode.tooManyLines": "The program has more than {max} lines. Split it into several.",
  "gcode.tooLarge": "The program is larger than {max} MiB. Split it into several.",
  "gcode.empty": "The program holds no G-code. Check the file, or export it again.",
  "gcode.noEnd":
    'The program opens with "%" but has no end, so it may be cut short. End it with "%", M2 or M30.',
  "gcode.secondProgram": "O{number} starts a second program or a subprogram. Keep one program in a file.",
  "gcode.textAfterEnd": "{mark} ends the program, but line {line} goes on. Remove one of the two.",
  "gcode.commentNotClosed": 'A comment opens with "(" and does not close. Add ")" on the same line.',
  "gcode.repeatedLetter":
    "{letter} stands twice, as {letter}{first} and {letter}{second}. Keep one, or split the line.",
  "gcode.lineNumberInside":
    "N{number} stands inside the line. Put a line number first, or restore the line break.",
  "gcode.codesOfOneGroup":
    "{letter}{first} and {letter}{second} cannot share a line. Keep one, or split the line.",
  "gcode.noNumber": "{letter} has no number in {word}. Add one, or put text in parentheses.",
  "gcode.numberTooLarge": "{word} is too large. Keep numbers below {max}.",
  "gcode.textAfterMark": "Text follows {mark}. Remove one of the two.",
  "gcode.comma": "{word} holds a comma. Write decimals with a point, and nothing between thousands.",
  "gcode.noValue": "{word} lacks a value. Write a number, a parameter, a function or brackets there.",
  "gcode.noOperator": '{word} has neither an operator nor "]" after a value. Add one of the two.',
  "gcode.bracketNotClosed": '{word} opens with "[" and does not close. Add "]" on the same line.',
  "gcode.atanForm": "{word} needs two values. Write ATAN[y]/[x].",
  "gcode.existsForm": "{word} must name one parameter. Write EXISTS[#<name>].",
  "gcode.noResult": "{term} has no result, or too large a one. Check the values in the expression.",
  "gcode.expressionTooDeep": "An expression is nested more than {max} deep. Put a part of it in a parameter.",
  "gcode.expressionTooLong":
    "The line's expressions hold more than {max} values. Work out a part of them on an earlier line.",
  "gcode.noAssignment": '{word} stands alone. Set the parameter with "=", or put a letter before it.',
  "gcode.parameterName": '{word} has no usable name. Write 1 to {max} characters between "<" and ">".',
  "gcode.parameterNotSet": "{name} is not set. Set it on an earlier line.",
  "gcode.parameterIsZero": "{name} is not set, and counts as 0. If it should not, set it on an earlier line.",
  "gcode.noSuchParameter": "{name} is not supported. Use a whole number from 1 to {max}, or a name.",
  "gcode.readOnly":
    "{name} tells the machine's state, and cannot be set. Use another parameter, or G10 for an offset.",
  "gcode.tooManyParameters": "The program has more than {max} named parameters. Use some of them again.",
  "gcode.noLetter":
    "{word} has a number without a letter. Add the letter, write the number in one piece, or put a sum in brackets.",
  "gcode.wrongCharacter": '"{char}" in {word} is not G-code. Remove it, or put it in a comment.',
  "gcode.damagedFile":
    "Character {name} shows a damaged or wrongly decoded file. Pass the whole file as a Buffer, in UTF-8 or UTF-16.",
  "gcode.flowControl":
    "An O word may only be a program number, alone on its line. Write subroutines and loops out in full.",
  "gcode.unsupportedE":
    "{word} is not supported. Write numbers without an exponent, and extrusion as A; remove the word.",
  "gcode.unsupportedLetter": "{word} is not supported. The axes are X, Y, Z and A; remove the word.",
  "gcode.visibleNonAscii":
    'Character {name} ("{char}") is not G-code. Retype it in plain ASCII, or put it in a comment.',
  "gcode.invisibleCharacter":
    "Character {name} is not G-code. Retype it in plain ASCII, or put it in a comment.",
  "gcode.unusedArcWord": "{word} has no G2 or G3 move to use it. Add one, or remove the word.",
  "gcode.unusedH": "{word} has no G43 to use it. Add one, or remove the word.",
  "gcode.unusedQ": "{word} has no G64, G73 or G83 to use it. Add one, or remove the word.",
  "gcode.unusedR": "{word} has no arc and no hole to use it. Add one, or remove the word.",
  "gcode.unusedL": "{word} has no G10 and no hole to use it. Add one, or remove the word.",
  "gcode.unusedP":
    "{word} has no G2, G3, G4, G10, G64, G82, G89 or M62 to M65 to use it. Add one, or remove the word.",
  "gcode.axisWordsTakenTwice": "G{first} and G{second} both take the axis words. Split the line.",
  "gcode.unknownMWithAxis":
    "M{code} is not known here, so its coordinates could be settings or a move. Remove the line, or put the move on a line of its own.",
  "gcode.dwellInMs":
    "P{seconds} waits {seconds} seconds. If milliseconds were meant, write P{meant}, or set the post-processor to seconds.",
  "gcode.cycleWithoutAxis": "G{code} names no axis. Add the hole's place, or its depth.",
  "gcode.cycleWithoutDepth":
    "G{code} has no depth. Add {letter}: the first hole needs it, also after a change of cycle, plane or units.",
  "gcode.cycleWithoutR": "G{code} has no retract height. Add R, above the hole's {letter}.",
  "gcode.cycleWithoutQ": "G{code} has no peck depth. Add Q, above 0, for the step in {letter}.",
  "gcode.cycleWithoutP": "G{code} has no dwell time. Add P, in seconds, for the wait at the hole's {letter}.",
  "gcode.cycleWithA": "G{code} cannot move A. End the cycle with G80, and turn A with G0.",
  "gcode.retractBelowDepth":
    "R lies below the hole's bottom. Check R and {axis}; in G91, {axis} counts from R.",
  "gcode.tooManyPlunges":
    "The cycles plunge too often: the most is {line} times for a line, and {program} for a program. Raise Q, or lower L.",
  "gcode.originNotSet":
    "{name} is not set, so its origin is the machine's zero. If it should not be, touch it off first.",
  "gcode.g10Form": "G10 is supported only for work offsets. Add L2 or L20, or remove the line.",
  "gcode.g10System": "G10 names no work offset. Add P1 to P9 for G54 to G59.3, or P0 for the one in force.",
  "gcode.g10Rotation":
    "R{value} would rotate the work offset, which is not supported. Rotate the part in the CAM program.",
  "gcode.startAfterEnd": "The program ends before line {line}. Choose an earlier start line.",
  "gcode.startUnknown":
    "{axis} depends here on where the machine once stood, through G91, G92, G10 or G98 in the skipped lines. Start from line 1, or give {axis} an absolute position first.",
  "gcode.startReadsPosition":
    "The line reads a position that the skipped lines leave open. Start from line 1, or write the number itself.",
  "gcode.startShiftsOrigin":
    "This skipped G10 changes an offset that the program has calculated with, and an earlier run may have stored that change. Write the offset as a number, or set it back and start from line 1.",
  "gcode.startWithoutZ":
    "This line cuts before the program has given Z a height. Start from line 1, or give Z an absolute position first.",
  "gcode.startWithoutHeight":
    "The lines before this one show no height that is clear of the work. Give the node a safe height.",
  "gcode.dwellWithAxis": "G4 with an axis word would move the axis. Give the time as P, in seconds.",
  "gcode.g50WithAxis": "G50 with an axis word would move the axis. Set a position with G92.",
  "gcode.noMotionCode": "An axis word has no motion code in force. Put G0, G1, G2 or G3 before it.",
  "gcode.negative": "{letter}{value} is negative. Use 0 or more.",
  "gcode.notACount": "{letter}{value} is no count. Use a whole number from {min} up.",
  "gcode.ambiguousP": "P{value} could belong to two codes. Split the line.",
  "gcode.spindleLimit": "G50 S{value} is a lathe's spindle limit, which is not supported. Remove it.",
  "gcode.twoUnits": "G{first} and G{second} name different units. Keep one.",
  "gcode.g53WithoutLine": "G53 holds only for a straight move on its own line. Add G0 or G1 and the axes.",
  "gcode.axisMissing":
    "The line needs the {axis} axis, which this machine lacks. Assign one in the node, or change the program.",
  "gcode.g53Relative": "G53 takes absolute positions, but G91 is in force. Add G90.",
  "gcode.noTool": "G43 names no tool, and no M6 has loaded one. Add H and the tool's number.",
  "gcode.noToolLength":
    "G43 needs the length of tool {tool}, which is not set. Store it, or add it to the node's tool lengths; 0 is allowed.",
  "gcode.noDwellTime": "G4 has no time. Add P, in seconds.",
  "gcode.g92WithoutAxis": "G92 names no axis. Add the present position's new numbers.",
  "gcode.noFeed": "G{code} has no feed rate. Add F, above 0, here or earlier (after any G94).",
  "gcode.centerOutsidePlane":
    "{letter}{value} is not in the plane of G{plane}. Use {first} and {second}, or choose another plane.",
  "gcode.centerOrRadius": "G{code} needs either a centre or a radius. Give {first} and {second}, or R alone.",
  "gcode.centerIncomplete": "G90.1 needs both coordinates of the centre. Give {first} and {second}.",
  "gcode.centerOnEnd": "The arc's centre lies on its start or its end. Check I, J and K, and G90.1 or G91.1.",
  "gcode.radiiDiffer":
    "The arc starts {startRadius} from its centre but ends {endRadius} from it. Check the end point, I, J and K, and G90.1 or G91.1.",
  "gcode.ambiguousArc":
    "The arc's ends differ only in radius, so it could be a full circle or next to nothing. Give a circle no end point, and write a tiny arc as G1.",
  "gcode.circleByRadius":
    "R cannot place an arc that ends where it starts. Give a circle's centre with I, J or K.",
  "gcode.radiusTooSmall":
    "R is {radius}, too small to reach an end {distance} away. Raise R to {min} or more, or check the end point.",
  "gcode.cutterCompensation":
    "{code} is cutter compensation, which is not supported. Have the CAM program offset the path itself.",
  "gcode.cycle":
    "{code} is a cycle that is not supported. Use G73, G81 to G83, G85 or G89, or have the CAM program write G0 to G3 moves.",
  "gcode.spline":
    "{code} is a spline, which is not supported. Have the CAM program write it as G0 to G3 moves.",
  "gcode.coordinateChange":
    "{code} is a change of coordinates, which is not supported. Have the CAM program write it as G0 to G3 moves.",
  "gcode.otherOrigin": "{code} is another work origin, which is not supported. Use G54 to G59.3, or G92.",
  "gcode.probing": "{code} is probing, which is not supported. Probe with the latch node before the path.",
  "gcode.otherFeedMode":
    "{code} is another feed mode, which is not supported. Use G94, with feeds in units a minute.",
  "gcode.subprogram":
    "{code} is a subprogram or a repeat, which is not supported. Write the moves out in full.",
  "gcode.machineWait":
    "{code} is a wait for the machine, which is not supported. Use M0, and resume the path from the flow.",
  "gcode.savedModes":
    "{code} is a way to save and restore modes, which is not supported. State the modes again instead.",
  "gcode.unsupportedG": "{code} is not supported. Remove it, or choose a post-processor for plain G-code.",
  "gcode.invalidM": "{code} is no M code. Use a whole number from 0 up.",
} as const;
