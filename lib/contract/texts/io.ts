// GPIO, the latch, Motionnet and the licence.

export const IO_TEXTS = {
  "io.latchTimeout": "no latch came within {timeout} ms. Check the probe and its wiring, or allow more time.",
  "io.latchAlwaysOn":
    "no latch came within {timeout} ms. The latch input was on all the time. Free the probe, or correct the latch input's logic.",
  "io.latchIsStale":
    "the latch holds {latched}, but the axis was near {position} when it was tripped. Check the latch input's logic.",
  "io.offlineBeforeLatch": "went offline before a latch came. Capture again.",
  "io.tooManyCaptures": "{max} captures are waiting on its card already. Let one end before the next.",
  "io.latchAlreadyOn":
    "the latch input is on already, so no touch could stop the axis. Move off the probe, or correct the latch input's logic.",
  "io.pulseTrainTimeout":
    "counted {sent} of {count} pulses on output {channel} in the time for all, so the train was stopped. Check that nothing else sets this output.",
  "io.noGpio":
    "is a {model}, which has no GPIO inputs or outputs. Use a Motionnet slave, or an M114GH, GM or GL.",
  "io.emergencyInput":
    "has no GPIO input 0: axis 0's input is the emergency input. Choose one of {channels}, or use the emergency signal or event.",
  "io.noPulseTrain": "makes no pulse train on output {channel}. Choose output 0 or {last}.",
  "io.zeroPulses": "cannot give 0 pulses. Give a count from 1, or choose an endless train.",
  "io.integratorKeyMissing": "The integrator's key is not set. Enter its {digits} digits in the node's form.",
  "io.integratorKeyInvalid":
    "The integrator's key is not {digits} digits. Enter its {digits} digits in the node's form.",
  "io.notHexadecimal":
    "{name} is not {digits} hexadecimal digits. Give it as an m114-license node gave it out.",
  "io.prefixRing": 'Card "{card}", ring {ring}: ',
  "io.prefixSlave": "slave {slave}: ",
  "io.otherBaudRate":
    "it runs at {current} Mbit/s, not at {requested}. Give every node the same rate, or scan at the new one.",
  "io.slaveNotDigital":
    "slave {slave} is of type 0x{type}, which is not digital. Motion and analogue slaves are only listed: choose a digital one.",
  "io.noSuchSlave":
    "there is no slave {slave}; at {baudRate} Mbit/s the scan found {found}. Check its address, power and baud rate, then scan again.",
  "io.noSlaves":
    "there is no slave {slave}; at {baudRate} Mbit/s the scan found none. Check its address, power and baud rate, then scan again.",
  "io.ringStopped":
    "slave {slave} cannot be trusted, as the ring has stopped. Check every slave's cable and power, then scan again.",
  "io.slaveLost":
    "slave {slave} cannot be trusted, as a slave on the ring does not answer. Check every slave's cable and power, then scan again.",
  "io.scanDuringPath": "it cannot be started while a blended path runs. Scan it before the path begins.",
  "io.noMotionnet": "is a {model}, which has no Motionnet. Use a model with a ring.",
  "io.noSuchRing": "is a {model}, which has no ring {ring}. Choose ring 0.",
  "io.slaveHasNoOutputs": "slave {slave} has only inputs. Choose a slave with outputs.",
  "io.noSuchOutputPort": "port {port} of slave {slave} is no output. Choose one of {ports}.",
  "io.noSuchPort": "port {port} of slave {slave} is no input or output. Choose one of {ports}.",
  "io.noSuchBit": "slave {slave} has no bit {bit}. Choose 0 to {last}.",
  "io.noSuchBitInPort": "port {port} of slave {slave} has no bit {bit}. Choose 0 to {last}.",
  "io.tooManyBits": "the {bits} bits of slave {slave} are too many for one number. Name a port or a bit.",
  "io.invalidPortValue":
    "{name} cannot be {value} on slave {slave}. Give a whole number from 0 to {max}, or name a bit.",
  "io.invalidBitValue": "{name} cannot be {value} on slave {slave}. Give true or false.",
  "io.tooFew.inputs":
    "slave {slave} has {count} inputs, so there is no input from bit {bit} on. Correct the address in the card.",
  "io.tooFew.outputs":
    "slave {slave} has {count} outputs, so there is no output from bit {bit} on. Correct the address in the card.",
  "io.namesUnknown": "Some named inputs or outputs are unknown. {problem}",
  "io.outputOfCycle":
    "{name} was set by the running cycle, so nothing else may change it. Hold the cycle first. If this command is part of the cycle, a node before it may have dropped msg.m114Cycle.",
  "io.outputInEmergency":
    "{name} may not go on while the emergency input is on. Release it, then reset the machine.",
  "io.outputIsNamed":
    "{what} would change the named output {name}, past its rules. Set it with an m114-io node, or use an output that has no name.",
  "io.reactionRefused": "A reaction has not set {name}. {problem}",
  "io.aPulseTrain": "A pulse train",
  "io.nothingToWaitFor": "There is nothing to wait for. Give a condition in until, or a time in settle.",
  "io.waitTimedOut":
    "This did not come true within {timeout} ms: {condition}. Check the sensor, or allow more time.",
} as const;
