import type { Program } from "../core/mod.ts";
import type { Functions } from "../image/functions.ts";
import type { Context } from "../peripherals/mod.ts";

/** A prime, so that samples do not fall in step with a loop. */
const FIRST_PERIOD_CYCLES = 2003;
/** The period grows with the cycles so far, so that a run of any length takes a few thousand samples. */
const SAMPLES_PER_DOUBLING = 200;
const DELAYS = /^(delay|delayMicroseconds|micros|yield|_delay_\w+)\b/;
const COUNTING = new Set(["SBIW", "SUBI", "SBCI", "DEC", "BRBC Z"]);
const LONGEST_COUNTING_WORDS = 5;

/** Estimates the share of the awake time that goes on waiting in `delay()` and its kin, from where the PC is now and then. */
export class DelaySampler {
  #cycles = 0;
  #waitingCycles = 0;

  constructor(
    { cpu, ioClock }: Context,
    private readonly program: Program,
    functions: Functions,
    isAwake: () => boolean,
  ) {
    const isDelay = functions.names.map((name) => DELAYS.test(name));
    let period = FIRST_PERIOD_CYCLES;
    const alarm = ioClock.alarm(() => {
      if (isAwake()) {
        this.#cycles += period;
        if (isDelay[functions.owners[cpu.pc]] || this.#isCounting(cpu.pc)) this.#waitingCycles += period;
      }
      period = FIRST_PERIOD_CYCLES + 2 * Math.floor(cpu.cycle / SAMPLES_PER_DOUBLING / 2);
      alarm.after(period);
    }, "routine");
    alarm.after(period);
  }

  get share(): number {
    return this.#cycles === 0 ? 0 : this.#waitingCycles / this.#cycles;
  }

  /** Whether an instruction is in a loop that does nothing but count down, as those of `_delay_ms` do. */
  #isCounting(pc: number): boolean {
    const { program } = this;
    const counts = (at: number) => at < program.words && COUNTING.has(program.at(at).operation.name);
    let end = pc;
    while (counts(end) && !program.at(end).operation.flow && end < pc + LONGEST_COUNTING_WORDS) end++;
    if (!counts(end)) return false;
    const { target } = program.at(end);
    if (target > pc || end - target > LONGEST_COUNTING_WORDS) return false;
    return Array.from({ length: end - target }, (_, index) => target + index).every(counts);
  }
}
