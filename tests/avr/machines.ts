// Bare machines with their RAM cleared, for comparing one way of running a program with another.

import { assertEquals } from "@std/assert";
import { CHIPS, loadFirmware, Machine, type MachineOptions } from "../../avr/mod.ts";
import { BOARDS } from "../../boards/mod.ts";

export const HZ = 16e6;
/** A value of `hotAfter`. */
export const INTERPRETED = Infinity;

/** With `functionWords`, the start of flash is cut into functions of that length, for the profile. */
export function boot(
  file: Uint8Array,
  hotAfter: number,
  id: keyof typeof CHIPS = "atmega328",
  functionWords = 0,
  options: Partial<MachineOptions> = {},
): Machine {
  const [board, chip] = [BOARDS[id], CHIPS[id]];
  const firmware = loadFirmware(file, "test.hex", board, chip);
  const { names, owners } = firmware.functions;
  for (let pc = 0; functionWords > 0 && pc < 256; pc += functionWords) {
    owners.fill(names.push(`f${pc}`) - 1, pc, pc + functionWords);
  }
  const machine = new Machine({
    board,
    chip,
    firmware,
    eeprom: { seed: 1, wearOut: false },
    hotAfter,
    profile: true,
    ...options,
  });
  machine.cpu.data.fill(0, chip.ramStart);
  return machine;
}

/** All that can be seen of a machine after it has run, in slices of the given work. */
export function stateAfter(machine: Machine, cycles: number, work?: number) {
  while (!machine.ending && !machine.run(cycles / HZ, work));
  const { cpu: { pc, sp, sreg, cycle, data }, stack: { stackPeak }, ending } = machine;
  return { pc, sp, sreg, cycle, data, stackPeak, ending, profile: machine.profile?.cycles() };
}

/**
 * Compares the interpreter with the kernel: with small units and a profile, and with long blocks and none, when the
 * kernel takes interrupts itself. Returns the machine that ran last.
 */
export function assertSameEveryWay(file: Uint8Array, cycles: number, options: Partial<MachineOptions> = {}): Machine {
  const expected = stateAfter(boot(file, INTERPRETED, "atmega328", 8, options), cycles);
  assertEquals(stateAfter(boot(file, 3, "atmega328", 8, options), cycles, 3000), expected);
  const machine = boot(file, 200, "atmega328", 8, { ...options, profile: false });
  assertEquals(stateAfter(machine, cycles), { ...expected, profile: undefined });
  return machine;
}
