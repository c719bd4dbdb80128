import { Fault } from "../../hal/mod.ts";
import { type RamLayout, type TaskStack, TaskStacks, wordAt } from "../stacks/mod.ts";
import { CELL } from "./arena.ts";
import { type Cpu, SPH, SPL } from "./cpu.ts";
import { stores } from "./instruction_set.ts";
import type { Instruction, Program } from "./program.ts";

export type { RamLayout };

/** How far apart the writes to the two halves of a 16-bit value may be, in instructions. */
const PAIR_REACH = 3;
/** How far back the value that a store gives SP is traced, in words. */
const TRACE_REACH = 16;
/** The low half of Y, which compilers use as the frame pointer. */
const YL = 28;

/** Whether a store to one half of the word at `low` is about to be followed by a store to the other. */
export function isHalfUpdate(program: Program, store: Instruction, address: number, low: number): boolean {
  const other = address === low ? low + 1 : low;
  if (store.address < 0) {
    // Through a pointer, the compiler stores the high half and at once the low one.
    return other === low && stores(program.at(store.next).operation);
  }
  for (let count = 0, ahead = store; count < PAIR_REACH; count++) {
    ahead = program.at(ahead.next);
    const { operation } = ahead;
    if (operation.flow || operation.stack) break;
    if (stores(operation) && ahead.address === other) return true;
  }
  return false;
}

/**
 * Whether the value that a store gives SP comes from memory, a constant or an argument, as in a task switch. A frame is
 * made by arithmetic on SP's own value.
 */
export function loadsStackPointer(program: Program, store: Instruction): boolean {
  let register = store.d;
  for (let back = 1; back <= TRACE_REACH; back++) {
    const { operation: { name, flow }, d, r, address } = program.at(store.pc - back & program.words - 1);
    if (flow) break;
    if (name === "MOVW" && d === (register & ~1)) register += r - d;
    else if (d !== register) continue;
    else if (address === SPL || address === SPH) {
      if (/^(IN|LDS)$/.test(name)) return false;
    } else if (/^(LD|POP)/.test(name)) return true;
    else if (name === "MOV") register = r;
  }
  return (register & ~1) !== YL;
}

/** Measures the stacks and the heap, and faults when they meet. */
export class StackMonitor {
  private readonly cpu: Cpu;
  private readonly program: Program;
  readonly layout: RamLayout;
  /** The stacks that lie inside static data or the heap. */
  readonly tasks: TaskStacks;
  /** Of the main stack. */
  stackPeak = 0;
  heapPeak = 0;
  /** The most that both held at one time. */
  jointPeak = 0;
  /** SP when the main stack is empty. */
  top: number;
  heapStart: number;
  heapBytes = 0;
  /** Undefined while SP is in the main stack. */
  #task?: TaskStack;
  /** What the main stack held when SP left it. */
  #parkedBytes = 0;

  constructor(cpu: Cpu, program: Program, layout: RamLayout) {
    this.cpu = cpu;
    this.program = program;
    this.layout = layout;
    this.top = cpu.ramEnd;
    this.heapStart = layout.staticEnd;
    this.tasks = new TaskStacks(cpu.data, layout, () => ({ start: this.heapStart, end: this.#heapEnd }));
  }

  /** While SP stays at or above this, there is nothing new to measure. */
  get guard(): number {
    return this.cpu.arena.cells[CELL.guard];
  }

  get hasSwitched(): boolean {
    return this.tasks.all.length > 0;
  }

  get #heapEnd(): number {
    return this.heapStart + this.heapBytes;
  }

  /** The lowest address that the main stack may use. The heap may have been put above it. */
  get #floor(): number {
    return Math.max(this.layout.staticEnd, this.heapStart <= this.top ? this.#heapEnd : 0);
  }

  /** Empties the heap, as a restart does. The peaks stay. */
  restart(): void {
    this.heapBytes = 0;
    this.#task = undefined;
    this.#placeGuard();
  }

  /** Called when SP has gone below the guard, or the heap has changed. */
  measure(): void {
    const { sp, ramStart } = this.cpu;
    if (this.#task) this.tasks.measure(this.#task, sp);
    if (this.#task && sp + 1 < ramStart) throw new Fault("stack-collision", "A task's stack ran out of RAM");
    const stackBytes = this.#task ? this.#parkedBytes : this.top - sp;
    this.stackPeak = Math.max(this.stackPeak, stackBytes);
    this.jointPeak = Math.max(this.jointPeak, stackBytes + this.heapBytes);
    this.#placeGuard();
    // A scheduler seldom goes back to the main stack, so the heap may take its place.
    if (this.#task || sp + 1 >= this.#floor) return;
    const { staticEnd } = this.layout;
    const victim = this.#floor > staticEnd ? "the heap" : staticEnd > ramStart ? "static data" : "the I/O registers";
    throw new Fault("stack-collision", `The stack grew to ${stackBytes} B and reached ${victim}`);
  }

  /** Stores to SPL or SPH. */
  writePointer(address: number, value: number): void {
    const { cpu, program } = this;
    const store = program.at(cpu.pc);
    const before = cpu.sp;
    cpu.sp = address === SPH ? cpu.sp & 0xff | value << 8 : cpu.sp & 0xff00 | value;
    if (isHalfUpdate(program, store, address, SPL)) {
      if (!this.#task) this.#parkedBytes = this.top - before;
      return;
    }
    if (cpu.sp > cpu.ramEnd) throw this.#outsideRam();
    const isLoaded = loadsStackPointer(program, store);
    // SP on the last byte of data is a full main stack, or an empty task's at the end of that data.
    const isInData = cpu.sp + Number(!isLoaded) < this.#floor || cpu.sp > this.top && cpu.sp < this.#heapEnd;
    if (!isInData) this.#task = undefined;
    else if (isLoaded) this.#task = this.tasks.enter(cpu.sp);
    // Start-up code says where the stack begins, which need not be the end of RAM.
    if (this.stackPeak === 0 && !isInData && program.at(cpu.pc - 2 & program.words - 1).operation.name === "LDI") {
      this.top = cpu.sp;
    }
    this.measure();
  }

  /** Whether a store to this constant address has to be followed by `heapMoved`. */
  watches(address: number): boolean {
    const { brkval } = this.layout;
    return brkval !== undefined && (address === brkval || address === brkval + 1);
  }

  heapMoved(store: Instruction): void {
    const { cpu: { data }, layout: { brkval = 0, heapStart } } = this;
    if (isHalfUpdate(this.program, store, store.address, brkval)) return;
    if (heapStart !== undefined) this.heapStart = wordAt(data, heapStart);
    this.heapBytes = Math.max(0, wordAt(data, brkval) - this.heapStart);
    this.heapPeak = Math.max(this.heapPeak, this.heapBytes);
    this.measure();
  }

  /** A frame larger than all the RAM below it takes SP through zero. */
  #outsideRam(): Fault {
    const { sp } = this.cpu;
    if (sp < 0xc000 || this.stackPeak === 0) {
      return new Fault("bad-address", `SP was set to 0x${sp.toString(16)}, past the end of RAM`);
    }
    this.stackPeak = this.top + 0x10000 - sp;
    this.jointPeak = this.stackPeak + this.heapBytes;
    return new Fault("stack-collision", `The stack grew to ${this.stackPeak} B, more than all of RAM`);
  }

  #placeGuard(): void {
    const room = Math.min(this.stackPeak, this.jointPeak - this.heapBytes);
    this.cpu.arena.cells[CELL.guard] = this.#task ? this.#task.lowestSp : this.top - room;
  }
}
