// The simulated machine.

export const SIMULATOR_TEXTS = {
  "simulator.notAFlag": '"{signal}" takes true or false, not {value}.',
  "simulator.notAWholeNumber": '"{signal}" takes a whole number of up to {bits} bits, not {value}.',
  "simulator.negativeLag": '"servo-lag" takes a time of 0 ms or more, not {value}.',
  "simulator.emergencyInput": 'Input 0 is the emergency input. Trip "emergency", or use 1 to {last}.',
  "simulator.slaveHasNoInputs": "Slave {address} has no inputs. Choose another slave.",
  "simulator.slaveInputRange": "Slave {address} takes 0 to {max}, not {value}.",
  "simulator.noInterrupts": "A {model} has no interrupts that could fail.",
  "simulator.noAxis": "The simulated {model} has no axis {number}.",
  "simulator.noChannel": "The simulated {model} has no GPIO channel {number}.",
  "simulator.noSlave": "The simulated {model} has no Motionnet slave {number}.",
  "simulator.noNamedInput": "There is no input {name} to simulate. Correct the name, or add it to the card.",
} as const;
