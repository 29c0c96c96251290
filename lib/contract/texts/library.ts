// TPM's library: its error codes, its arguments and its files.

export const LIBRARY_TEXTS = {
  "library.failed": "The library failed with {name} ({code}): {reason}",
  "library.functionFailed": "{symbol} failed with {name} ({code}): {reason}",
  "library.missingExport": "The library does not export {symbol}. Install a newer build of TPM's library.",
  "library.missingMotionnetExport":
    "The library does not export {symbol}. Put TPM's MNet.dll (64-bit: MNet_x64.dll) beside the main library.",

  // The {reason} of each error code. A key with a capital is TPM's name for the code.
  "library.OpenCardFailed":
    "the card could not be opened. Check that it is seated and that its Windows driver is installed.",
  "library.MapMemoryFailed":
    "the card's memory could not be mapped. Reinstall its Windows driver and restart the PC.",
  "library.CardNumberRepeated": "two cards have the same number. Give each its own rotary switch setting.",
  "library.CardNotExist": "there is no such card. Compare the card number with the rotary switch.",
  "library.CardNotInitYet":
    "the card is not initialised. Close other programs that use it, and deploy again.",
  "library.LoadLibraryFailed": "a further library could not be loaded. Put MNet.dll beside the main library.",
  "library.OpenMNetFailed":
    "Motionnet could not be opened, as all ring slots are taken. Use fewer rings, or restart Node-RED.",
  "library.InvalidCardNumber": "the card number is not valid. Compare it with the rotary switch.",
  "library.InvalidAxisNumber": "this card has no such axis for this function. Check the axis's index.",
  "library.SlowDownPointError": "the ramp does not fit the move. Lower the speed or raise the deceleration.",
  "library.Err3PointsInput": "the points do not make an arc. Check its centre and its end.",
  "library.GetCenterFailed": "no centre fits the arc. Raise the radius, or bring the ends closer.",
  "library.CompareBufferFull": "the comparator's queue is full. Wait until a position has passed.",
  "library.AxisNotStoppedYet": "the axis is still moving. Stop it, or wait until it rests.",
  "library.ObsoleteFunction": "this library no longer has the function. Ask TPM for a matching build.",
  "library.GetSecureIdFailed":
    "the secure id could not be read. Check that this model has the security chip.",
  "library.GenAesKeyFailed": "the key could not be made. Check the integrator's key.",
  "library.NotSupported": "this model does not have the function. Check the card's model.",
  "library.SetAutoCmpFifoFailed":
    "the auto compare table could not be loaded. Check that the library matches the card.",
  "library.InvalidBoardID": "the board's id is not valid. Check that the library matches the card.",
  "library.LoadFileFailed":
    "the ini file could not be loaded. Check its path, and save it again from MyLink.",
  "library.SetInterruptFailed": "interrupts could not be set up. Check the card's Windows driver.",
  "library.WaitInterruptFailed": "waiting for an interrupt failed. Check the card's Windows driver.",
  "library.WaitInterruptTimeout": "no interrupt came in time. Wait again.",
  "library.InvalidRing": "there is no such ring, or it is not open. Scan the rings first.",
  "library.InvalidSlave": "the slave's address or type does not suit the function. Check the address.",
  "library.RingCommunicationTimeOut":
    "the slave did not answer in time. Check its cable, power and baud rate.",
  "library.AxisCommunication": "the slave did not answer. Check its cable, power and baud rate.",
  "library.FailGetDeviceTable": "the ring's scan timed out. Check its cable, power and baud rate.",
  "library.InvalidPort": "the slave has no such port. Check the slave's type.",
  "library.InvalidDeviceType":
    "no digital slave is known at this address. Scan the ring, and check the address.",
  "library.invalidParameter":
    "argument {position} was refused. Check the setting or value that it comes from.",
  "library.unknownCode": "the library gave a code that we do not know. Ask TPM what it means.",

  "library.inputCount": "{symbol} takes {count} inputs ({names}), not {given}.",
  "library.wrongInput": "{symbol}: {name} must be {wanted}, not {given}.",
  "library.wrongSecretInput": "{symbol}: {name} must be {wanted}.",
  "library.wantsWholeNumber": "a whole number",
  "library.wantsNumber": "a number",
  "library.wantsRange": "from {min} to {max}",
  "library.wantsText": "a text",
  "library.wantsList": "a list of {length} numbers",
  "library.iniPathUnusable":
    "TPM's library cannot open \"{path}\": the path is too long, or this PC's code page ({codePage}) cannot spell it. Move the file to a short path of English letters and digits.",
  "library.iniFileMissing": 'There is no ini file "{path}". Check its path.',
  "library.iniFileUnreadable":
    'The ini file "{path}" cannot be read ({cause}). Let Node-RED\'s user read it.',
  "library.notAnIniFile":
    'The file "{path}" has no section such as [AxisNo 0], so it sets nothing. Choose an ini file that MyLink has saved.',

  "library.fileMissing":
    "There is no file \"{path}\". Correct the card's library path, or install TPM's driver package.",
  "library.unreadable": 'The library "{path}" cannot be read ({cause}). Let Node-RED\'s user read it.',
  "library.notALibrary":
    '"{path}" is not a library, or is damaged. Choose PCI_M114.dll or PCI_M114_x64.dll from TPM\'s driver package.',
  "library.wrongSystem":
    '"{path}" is a {builtFor} library, which {system} cannot load. Run Node-RED on Windows with TPM\'s DLL, or choose the simulator.',
  "library.wrongArch":
    'The library "{path}" is {arch}, but the Node.js that loads it is {nodeArch}. Use a library and a Node.js of one kind.',
  "library.wrongCard":
    'The library "{path}" does not export {symbol}, so it is not the one for this card. Choose PCI_M114.dll or PCI_M114_x64.dll.',
  "library.loadFailed":
    'The library "{path}" did not load ({cause}). Install TPM\'s whole driver package again.',
  "library.needsVisualCpp":
    'The library "{path}" needs {files}, which is missing or does not load. Install Microsoft\'s Visual C++ runtime of that version, {arch}.',
  "library.needsDependency":
    'The library "{path}" needs {files}, which is missing or does not load. Put a {arch} copy beside the library, or install TPM\'s whole driver package.',
  "library.arch": "{bits}-bit ({processor})",
} as const;
