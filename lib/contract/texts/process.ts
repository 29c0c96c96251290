// Starting and watching the driver process.

export const PROCESS_TEXTS = {
  "process.cardOffline": 'Card "{card}" is offline: {reason}',
  "process.cardWasClosed": "it was closed.",
  "process.cardNotOpen": "The card is closed. Wait until it is online.",
  "process.openingTimedOut":
    'Card "{card}" did not open within {milliseconds} ms. Send the command again when it is online.',
  "process.tooManyCommands":
    'Card "{card}" has {limit} commands that are not answered yet. Send them more slowly.',
  "process.notPlainData": "A value refers to itself or is too big. Give plain data.",
  "process.cancelledByDeploy":
    "A deploy replaced the node before its command reached the card. Send it again.",
  "process.sameCardNumber":
    'Cards "{first}" and "{second}" are both card number {cardNo}. Delete one of them, or change its number.',
  "process.differentNodePaths":
    'Cards "{first}" and "{second}" share a driver process, but name different Node.js paths. Give both the same.',
  "process.notSimulated":
    'Card "{card}" is a real card, so nothing on it can be simulated. Choose a simulated card.',
  "process.watchdogTripped":
    'Card "{card}": Node-RED was silent for {milliseconds} ms, so every axis was stopped and the outputs were made safe. Look for a node that blocks it.',

  "scan.tooSlow": `Card "{card}" is scanned only every {period} ms, in place of each millisecond. {effects} Close busy programs, choose Windows' High performance power plan, and run m114-doctor.`,
  "scan.both": "{first} {second}",
  "scan.missesInputs":
    "Input pulses shorter than {period} ms can be missed, and events, reactions and a capture's stop can be that late.",
  "scan.lateComparator":
    "A watched position is reported up to {period} ms late, and so is a stop that the card does not make itself.",
  "scan.missesTriggers": "A trigger list misses positions that come faster than {rate} a second.",
  "scan.missesSlaves": "A Motionnet watch can miss changes that last less than {period} ms.",

  "process.ended": "The driver process ended.",
  "process.endedBySignal": "The driver process ended with {signal}.",
  "process.endedWithCode": "The driver process ended with exit code {code}.",
  "process.crashed": "The driver process failed ({error}).",
  "process.hung": "The driver process did not answer for {milliseconds} ms, and was ended.",
  /** `{cause}` is one of the five texts above. */
  "process.withOutput": '{cause} Its last output was: "{output}".',
  "process.failedAtStart": `{cause} It did not get as far as the card. Check the card's Node.js path, the variable NODE_OPTIONS, and this package's installation.`,
  "process.restarting":
    "{cause} A new one stops the axes dead and switches the servos off. Enable and home them again.",

  "process.detectionFailed":
    "The library crashed or hung while it looked for cards. Check the file and TPM's driver.",
  "process.detectionWouldReset": `A search with this library would reset card "{card}", which is open on another library file. Search with that card's library, or remove the card first.`,

  "process.libraryNotFound":
    "There is no {files} in the system's folders. Install TPM's driver package, or give the card the library's full path.",
  "process.libraryNeedsWindows":
    "There is no {files} in the system's folders. TPM's library is for Windows only. Give the card a library's full path, or choose the simulator.",
  "process.eitherFile": "{first} or {second}",
  "process.needs32BitNode": `The library "{library}" is {libraryArch}, but the Node.js "{node}" is {nodeArch}. Install the 32-bit (x86) Node.js 22, the last 32-bit version, and give its node.exe as the card's Node.js path; or choose TPM's 64-bit library, PCI_M114_x64.dll.`,
  "process.needsOtherNode": `The library "{library}" is {libraryArch}, but the Node.js "{node}" is {nodeArch}. Install a {libraryArch} Node.js and give it as the card's Node.js path; or choose a {nodeArch} library.`,

  "process.nodeDidNotStart": `The Node.js "{node}" could not be started ({error}). Check the card's Node.js path.`,
  "process.nodeMissing": `The card's Node.js path "{path}" does not exist. {remedy}`,
  "process.nodeNotAProgram": `The card's Node.js path "{path}" is not a program. {remedy}`,
  "process.nodeTooOld": `The card's Node.js path "{path}" is version {version}, which is too old. {remedy}`,
  "process.nodePathRemedy": "Give the full path of {program}, version {version} or later, or leave it empty.",

  "process.lockFailed": `The library "{library}" could not be reserved ({error}). Let Node-RED's user make local sockets and pipes.`,
  "process.lockedByDoctor":
    'The library "{library}" is in use by m114-doctor, with process id {pid}. Wait until it has ended.',
  "process.lockedByNodeRed":
    'The library "{library}" is in use by process {pid}, the driver of the Node-RED with process id {parentPid}. Stop that Node-RED, or remove the card from its flows.',
  "process.lockedByUnknown":
    'The library "{library}" is in use by another process. Stop that Node-RED, or remove the card from its flows.',
} as const;
