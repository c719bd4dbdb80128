import { PLAIN_READ } from "./arena.ts";
import { Fault } from "../../hal/mod.ts";
import type { Bus } from "./bus.ts";
import { type Cpu, SPH, SPL, SREG } from "./cpu.ts";
import type { Program } from "./program.ts";
import type { StackMonitor } from "./stack.ts";

/** What an instruction has reached below RAM: nothing, only loads of a stored value, or a peripheral's own code. */
export const REACH = { none: 0, stored: 1, peripheral: 2 };

/** The data space as instructions see it, with every check. Generated code does only the easy cases itself. */
export class Memory {
  /** Told of each load and store, for watchpoints. */
  onAccess?: (address: number, isWrite: boolean) => void;
  /** For each word of flash. */
  readonly reach: Uint8Array;
  readonly #data: Uint8Array;

  constructor(
    private readonly cpu: Cpu,
    private readonly bus: Bus,
    private readonly stack: StackMonitor,
    private readonly program: Program,
  ) {
    this.#data = cpu.data;
    this.reach = cpu.arena.REACHED;
    const { brkval } = stack.layout;
    if (brkval !== undefined) cpu.arena.PLAIN.fill(PLAIN_READ, brkval, brkval + 2);
  }

  read(address: number): number {
    const { cpu } = this;
    this.#check(address, false);
    if (address >= cpu.ramStart) return this.#data[address];
    if (address === SREG) return cpu.sreg;
    if (address === SPL) return cpu.sp & 0xff;
    if (address === SPH) return cpu.sp >> 8;
    const value = this.bus.read(address);
    this.reach[cpu.pc] |= this.bus.readers[address] === undefined ? REACH.stored : REACH.peripheral;
    return value;
  }

  write(address: number, value: number, mask = 0xff): void {
    const { cpu, stack } = this;
    this.#check(address, true);
    if (address >= cpu.ramStart) {
      this.#data[address] = value;
      if (stack.watches(address)) stack.heapMoved(this.program.at(cpu.pc));
    } else if (address === SREG) {
      // Compilers rely on the same delay as after SEI: they restore SREG between the two halves of SP.
      if (value >> 7 > cpu.I) cpu.holdInterrupts(this.program.at(cpu.pc).cycles);
      cpu.sreg = value;
    } else if (address === SPL || address === SPH) stack.writePointer(address, value);
    else {
      this.reach[cpu.pc] = REACH.peripheral;
      this.bus.write(address, value, mask);
    }
  }

  push(value: number): void {
    const { cpu } = this;
    this.#check(cpu.sp, true);
    this.#data[cpu.sp--] = value;
    if (cpu.sp < this.stack.guard) this.stack.measure();
  }

  pop(): number {
    const { cpu } = this;
    if (cpu.sp >= cpu.ramEnd) throw new Fault("bad-address", "The firmware popped from an empty stack");
    this.onAccess?.(cpu.sp + 1, false);
    return this.#data[++cpu.sp];
  }

  pushAddress(pc: number): void {
    for (let index = 0; index < this.program.chip.pcBytes; index++) this.push(pc >> 8 * index & 0xff);
  }

  popAddress(): number {
    let pc = 0;
    for (let index = 0; index < this.program.chip.pcBytes; index++) pc = pc << 8 | this.pop();
    return pc & this.program.words - 1;
  }

  #check(address: number, isWrite: boolean): void {
    if (address > this.cpu.ramEnd) {
      const access = `${isWrite ? "wrote to" : "read from"} 0x${address.toString(16)}`;
      throw new Fault("bad-address", `The firmware ${access}, past the end of RAM`);
    }
    this.onAccess?.(address, isWrite);
  }
}
