import { Executor } from "./executor.ts";
import { Fault } from "../hal/mod.ts";
import type { Core, Cpu } from "./core/mod.ts";
import type { Debugger } from "./debugger.ts";
import type { Ending } from "./ending.ts";
import type { Context, Metronomes, Peripherals } from "./peripherals/mod.ts";
import type { Sleep } from "./sleep.ts";
import { EPOCH_TICKS, type IoClock, type RealTime } from "./timeline.ts";

/** The work of one pass through the main loop, in cycles of translated code that take as long. */
const PASS_WORK = 200;
/** Cycles stay exact in a double up to here: about 17 years with the I/O clock running at 16 MHz. */
const MAX_CYCLES = 2 ** 53 - 2 ** 32;

export interface LoopOptions {
  /** How many instructions are stepped before any are translated. It changes the speed, and nothing else. */
  hotAfter?: number;
}

/** What the loop drives. */
interface LoopParts {
  context: Context;
  core: Core;
  peripherals: Peripherals;
  sleep: Sleep;
  debugger: Debugger;
  /** Where the CPU is, for a fault's message. */
  describePlace(): string;
}

/** Takes turns between alarms, sleep, interrupts and code. */
export class MainLoop {
  ending?: Ending;
  /** The cycle at which the present run of code has to end, whatever the alarms. */
  #lastCycle = 0;
  private readonly cpu: Cpu;
  private readonly debugger: Debugger;
  readonly #parts: LoopParts;
  readonly #executor: Executor;
  readonly #metronomes: Metronomes;
  readonly #ioClock: IoClock;
  readonly #realTime: RealTime;
  readonly #sleep: Sleep;

  constructor(parts: LoopParts, { hotAfter }: LoopOptions) {
    const { context, core } = this.#parts = parts;
    this.cpu = core.cpu;
    this.debugger = parts.debugger;

    const { realTime } = context;
    this.#executor = new Executor(core, context.interrupts, {
      cyclesToEvent: () => this.#cyclesToEvent(),
      cyclesPerMicro: () => realTime.hz / realTime.divider / 1e6,
    }, hotAfter);
    this.#metronomes = context.interrupts.metronomes;
    this.#ioClock = context.ioClock;
    this.#realTime = context.realTime;
    this.#sleep = parts.sleep;
  }

  /**
   * Runs until a time, an ending or a stop of the debugger, or until it has done about as much work as `workCycles` of
   * code. Returns whether it reached the time. An instruction that starts before that time is completed.
   */
  run(untilSeconds: number, workCycles: number): boolean {
    const realTime = this.#realTime;
    let until = realTime.tickAt(untilSeconds);
    try {
      for (let work = workCycles; work > 0 && !this.ending && !this.debugger.stop; work -= PASS_WORK) {
        this.#metronomes.fireDue();
        this.#ioClock.fireDue();
        const now = realTime.now();
        if (realTime.next <= now) realTime.fireDue();
        else if (now >= EPOCH_TICKS) {
          realTime.moveEpoch();
          until = realTime.tickAt(untilSeconds);
        } else if (until <= now) return true;
        else work -= this.#pass(Math.min(until - now, realTime.next - now, 2 ** 52), work);
      }
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const place = this.#parts.describePlace();
      this.ending = { end: "fault", fault: { kind: error.kind, message: `${error.message}, ${place}.` } };
    }
    return false;
  }

  /** Sleeps, takes an interrupt or runs code, for at most `ticks`. Returns the cycles of code that really ran. */
  #pass(ticks: number, work: number): number {
    const { cpu } = this;
    const cyclesLeft = MAX_CYCLES - cpu.cycle;
    if (cyclesLeft <= 0) {
      this.#parts.context.warn("The run ended early, at the most cycles that can be counted exactly.");
      this.ending = { end: "time" };
    } else if (this.#sleep.state !== undefined) {
      if (!cpu.I && this.#parts.peripherals.isAtRest) this.ending = { end: "halted" };
      else if (this.#sleep.state === "idle") this.#sleep.pass(Math.min(ticks, cyclesLeft * this.#realTime.divider));
      else this.#sleep.pass(ticks);
    } else if (this.debugger.isActive) this.#debug();
    else return this.#execute(Math.min(cyclesLeft, this.#realTime.cyclesIn(ticks)), work);
    return 0;
  }

  #execute(mostCycles: number, work: number): number {
    const { cpu } = this;

    const start = cpu.cycle;
    const { waits } = this.#executor;
    const { skippedCycles } = waits;
    this.#lastCycle = start + mostCycles;
    cpu.allow(Math.min(mostCycles, this.#ioClock.next - start, work, 2 ** 29));
    this.#executor.run();
    return cpu.cycle - start - (waits.skippedCycles - skippedCycles);
  }

  #cyclesToEvent(): number {
    const { cpu } = this;
    const realTime = this.#realTime;
    if (cpu.pending && cpu.I) return 0;
    const toAlarm = realTime.cyclesIn(realTime.next - realTime.now());
    return Math.min(Math.min(this.#lastCycle, this.#ioClock.next, cpu.nextBeat) - cpu.cycle, toAlarm);
  }

  #debug(): void {
    const executor = this.#executor;
    this.cpu.allow(1);
    if (executor.isInterruptDue) this.debugger.watch(() => executor.takeInterrupt());
    else this.debugger.supervise(executor.interpret);
  }
}
