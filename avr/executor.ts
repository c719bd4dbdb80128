import { buildInterpreter, type Core, type Cpu } from "./core/mod.ts";
import { Kernel } from "./kernel/mod.ts";
import type { Interrupts } from "./peripherals/mod.ts";
import { type Horizon, Waits } from "./waits/mod.ts";

/** The instructions that are stepped before any are translated. */
const HOT_AFTER = 200_000;
/** The instructions that are interpreted before the kernel is built. The shortest runs do without it. */
const KERNEL_AFTER = 100;

/** Runs code and takes interrupts: in the interpreter at first, and then in the kernel, which skips waits too. */
export class Executor {
  readonly interpret: () => boolean;
  readonly waits: Waits;
  readonly #core: Core;
  readonly #cpu: Cpu;
  readonly #interrupts: Interrupts;
  readonly #hotAfter: number;
  #kernel?: Kernel;
  #untilKernel: number;

  /** With a `hotAfter` of Infinity, there is never a kernel. */
  constructor(core: Core, interrupts: Interrupts, horizon: Horizon, hotAfter = HOT_AFTER) {
    this.interpret = buildInterpreter(core);
    this.waits = new Waits(core, horizon);
    this.#core = core;
    this.#cpu = core.cpu;
    this.#interrupts = interrupts;
    this.#hotAfter = hotAfter;
    this.#untilKernel = hotAfter === Infinity ? Infinity : Math.min(hotAfter, KERNEL_AFTER);
  }

  /** Whether an interrupt comes before the next instruction. */
  get isInterruptDue(): boolean {
    const cpu = this.#cpu;
    return cpu.pending && cpu.I === 1 && cpu.cycle !== cpu.holdCycle;
  }

  /** Goes on for at most the cycles that the CPU has been allowed. */
  run(): void {
    if (this.#kernel !== undefined && this.#core.program.row === undefined) {
      this.waits.resume();
      this.#kernel.run();
    } else if (this.isInterruptDue) this.takeInterrupt();
    else this.#interpretOn();
  }

  takeInterrupt(): void {
    const { cpu, memory, profile, program: { chip } } = this.#core;
    memory.pushAddress(cpu.pc);
    cpu.pc = this.#interrupts.base + this.#interrupts.take() * chip.vectorWords;
    cpu.I = 0;
    profile?.enter(cpu.pc);
    cpu.stall(chip.pcBytes + 2);
  }

  #interpretOn(): void {
    const cpu = this.#cpu;
    // An interrupt that is being held back waits for one instruction only.
    cpu.pauseWithin(cpu.pending && cpu.I ? 1 : cpu.nextBeat - cpu.cycle);
    while (cpu.left > 0) {
      this.interpret();
      if (--this.#untilKernel === 0) return this.#buildKernel();
    }
  }

  #buildKernel(): void {
    const { interpret, waits } = this;
    const services = { interpret, takeInterrupt: () => this.takeInterrupt(), onLoop: () => waits.onLoop() };
    this.#kernel = new Kernel(this.#core, this.#interrupts, services, this.#hotAfter);
  }
}
