import type { Level } from "../boards/mod.ts";
import type { Hal, Region } from "../hal/mod.ts";

/** The deepest call that each kind of work makes. A handler's own calls are too shallow to matter. */
export type Work = "handler" | "cipher" | "vm" | "plugin";

/** The firmware sets a little more aside for its stack than it uses. */
const SPARE_BYTES = 12;

/** A model of the C call stack. The pump calls every handler itself, so there are only a few paths. */
export class CallStack {
  /** The cipher keeps its blocks in the first bytes. */
  readonly region: Region;
  /** The most that the stack and the heap held at one time. It is a meter, which the device never reads. */
  jointPeak = 0;
  heapBytes: () => number = () => 0;
  isInThread: () => boolean = () => false;
  readonly #depths: Record<Exclude<Work, "handler">, number>;
  readonly #threadBytes: number;
  #depth = 0;
  #isInVm = false;

  constructor(private readonly hal: Hal, level: Level) {
    const { cipher, plugin, thread, [level]: vm } = hal.cpu.table.frames;
    this.#depths = { cipher, vm, plugin: vm + plugin };
    this.#threadBytes = level === "medium" ? thread : 0;
    this.region = hal.ram.reserve("call stack", Math.max(cipher, vm + plugin + this.#threadBytes) + SPARE_BYTES);
  }

  /** Pays for a call, and notes how deep it goes. */
  enter(work: Work): void {
    this.hal.cpu.spend(this.hal.cpu.costs.call);
    this.returnTo(work);
    if (work !== "handler") this.noteHeap(this.heapBytes());
  }

  returnTo(work: Work): void {
    const { cipher, vm, plugin } = this.#depths;
    this.#depth = work === "handler" ? 0 : work === "cipher" ? cipher : work === "vm" ? vm : plugin;
    this.#isInVm = work === "vm" || work === "plugin";
  }

  /** The heap holds this much now. */
  noteHeap(bytes: number): void {
    const depth = this.#depth + (this.#isInVm && this.isInThread() ? this.#threadBytes : 0);
    this.region.use(depth);
    if (depth + bytes > this.jointPeak) this.jointPeak = depth + bytes;
  }
}
