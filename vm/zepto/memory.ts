// The VM's regions of RAM: all that it keeps between two calls, apart from the heap.

import type { Ram, Region } from "../../hal/mod.ts";
import type { Task } from "../host.ts";
import { FLOAT_FORMATS } from "./floats.ts";
import { reaches } from "./instruction_set.ts";
import type { VmParameters } from "./parameters.ts";

/** Unsigned integers of one or two bytes, `stride` bytes apart in a region. */
export class Cells {
  constructor(private view: DataView, private start: number, private width: number, private stride: number = width) {}

  get(index = 0): number {
    const at = this.start + index * this.stride;
    return this.width === 1 ? this.view.getUint8(at) : this.view.getUint16(at, true);
  }

  set(index: number, value: number): void {
    const at = this.start + index * this.stride;
    if (this.width === 1) this.view.setUint8(at, value);
    else this.view.setUint16(at, value, true);
  }
}

/** A count in one byte, then room for `capacity` entries. */
export class CountedRegion {
  readonly region: Region;

  constructor(ram: Pick<Ram, "allocate">, name: string, readonly capacity: number, readonly entryBytes: number) {
    this.region = ram.allocate(name, 1 + capacity * entryBytes);
    this.region.liveBytes = () => 1 + this.count * entryBytes;
    this.noteDepth(0);
  }

  get count(): number {
    return this.region.bytes[0];
  }

  set count(count: number) {
    this.region.bytes[0] = count;
    this.noteDepth(count);
  }

  noteDepth(count: number): void {
    this.region.use(1 + count * this.entryBytes);
  }

  /** The field that starts `offset` bytes into each entry. */
  cells(offset: number, width: number): Cells {
    return new Cells(this.region.view, 1 + offset, width, this.entryBytes);
  }
}

const COMMAND_IS_LAST = 1;
const FRAME_DROPPED = 2;
const TASK_SHIFT = 2;

function widthFor(largest: number): number {
  return largest > 0xff ? 2 : 1;
}

export class VmMemory {
  readonly pcBytes: number;
  /** From level Tiny: where each frame starts in the reply buffer. */
  readonly replyStack?: CountedRegion;
  /** From level Small. */
  readonly exprStack?: CountedRegion;
  /** From level Medium: for each thread its PC, its task, and where its part of each stack starts. */
  readonly threads?: CountedRegion;
  readonly #pc: Cells;
  readonly #flags: Uint8Array;

  constructor(ram: Pick<Ram, "allocate">, parameters: VmParameters) {
    const { level, replyStack, exprStack, threads, float } = parameters;
    this.pcBytes = widthFor(parameters.programBytes);
    this.#pc = new Cells(ram.allocate("vm pc", this.pcBytes).view, 0, this.pcBytes);
    this.#flags = ram.allocate("vm flags", 1).bytes;
    if (reaches(level, "tiny")) {
      this.replyStack = new CountedRegion(ram, "vm reply stack", replyStack, widthFor(parameters.replyBytes));
    }
    if (reaches(level, "small")) {
      this.exprStack = new CountedRegion(ram, "vm expression stack", exprStack, FLOAT_FORMATS[float].bytes);
    }
    if (reaches(level, "medium")) this.threads = new CountedRegion(ram, "vm threads", threads, this.pcBytes + 3);
  }

  reset(commandIsLast: boolean): void {
    this.pc = 0;
    this.#flags[0] = commandIsLast ? COMMAND_IS_LAST : 0;
    if (this.replyStack) this.replyStack.count = 0;
    if (this.exprStack) this.exprStack.count = 0;
    if (this.threads) this.threads.count = 0;
  }

  /** The main program's. It stays on an instruction that waits, and on a PARALLEL while its threads run. */
  get pc(): number {
    return this.#pc.get();
  }

  set pc(address: number) {
    this.#pc.set(0, address);
  }

  /** What the main program waits for. */
  get task(): Task {
    return this.#flags[0] >> TASK_SHIFT;
  }

  set task(task: Task) {
    this.#flags[0] = this.#flags[0] & (COMMAND_IS_LAST | FRAME_DROPPED) | task << TASK_SHIFT;
  }

  /** MCUSLEEP needs this flag too, so it alone decides EXIT, and no 'mcusleep-invoked' flag is kept. */
  get commandIsLast(): boolean {
    return (this.#flags[0] & COMMAND_IS_LAST) !== 0;
  }

  /** Level One only: the last frame found the reply buffer full. */
  get frameDropped(): boolean {
    return (this.#flags[0] & FRAME_DROPPED) !== 0;
  }

  set frameDropped(dropped: boolean) {
    this.#flags[0] = this.#flags[0] & ~FRAME_DROPPED | (dropped ? FRAME_DROPPED : 0);
  }
}
