// The loop of Arduino's delay(), which waits while `micros() - start` is under 1,000.
//
// Its turns differ, since each reads Timer0. But they differ only in registers that the next call overwrites, and the
// timer says when the comparison will first fail.

import { type Core, type Instruction, type Program, SREG, stores } from "../core/mod.ts";

/** What the compiler makes of the call and that comparison: each instruction, with its Rd and its constant. */
const COMPARISON =
  /call, (?:MOVW \d+ 0, )*SUB (22|24) 0, (?:SBC \d+ 0, ){3}CPI \1 232, SBCI \d+ 3, CPC \d+ 0, CPC \d+ 0/;
const DEADLINE_MICROS = 1000;
/** Once Timer0 overflows, `micros()` takes another way. */
const COUNTS = 256;
/** The comparison lies within so many instructions of the head of its loop. */
const REACH = 24;
/** `micros()` and an empty `yield()` have fewer instructions than this. */
const MOST_CALLED = 100;

/** The registers that `micros()` works in. */
export const SCRATCH = { from: 18, to: 28 };

/** Whether neither these instructions nor the functions that they call can change RAM. */
function storeNothing(program: Program, body: readonly Instruction[]): boolean {
  const isHarmless = ({ operation, address }: Instruction): boolean =>
    (!stores(operation) || address === SREG) && !operation.stack && typeof operation.target !== "object";
  const called = new Set(body.filter(({ operation }) => operation.flow === "call").map(({ target }) => target));
  for (const pc of called) {
    const { operation: { flow }, next, target } = program.at(pc);
    if (called.size > MOST_CALLED || !isHarmless(program.at(pc))) return false;
    if (flow !== "return") called.add(flow ? target : next);
    if (flow !== "return" && flow !== "jump") called.add(next);
  }
  return body.every(isHarmless);
}

export class DelayLoop {
  /** If it stores nothing: the cycles of a turn that was seen to change no RAM. Another as long cannot either. */
  pureCycles = 0;
  /** What the turn before the last compared, and read. */
  #micros = 0;
  #count = 0;
  /** Once two turns have shown it: how far the time that it compares moves with each tick of the timer. */
  #microsPerTick = 0;
  readonly #core: Core;
  /** The lowest of the four registers that it compares. */
  readonly #register: number;
  readonly storesNothing: boolean;

  private constructor(core: Core, register: number, storesNothing: boolean) {
    this.#core = core;
    this.#register = register;
    this.storesNothing = storesNothing;
  }

  /** Undefined if the loop with this head is another. */
  static at(core: Core, head: number): DelayLoop | undefined {
    const { program } = core;
    const code = [program.at(head)];
    while (code.length < REACH) code.push(program.at(code.at(-1)!.next));
    const names = code.map(({ operation: { name, flow }, d, K }) => flow === "call" ? "call" : `${name} ${d} ${K}`);
    const match = COMPARISON.exec(names.join(", "));
    if (!match) return undefined;
    const length = match.input.slice(0, match.index + match[0].length).split(", ").length + 1;
    const isStraight = code[length - 1]?.target === head;
    return new DelayLoop(core, Number(match[1]), isStraight && storeNothing(program, code.slice(0, length)));
  }

  /** To be called at its head. */
  beginTurn(): void {
    this.#micros = this.#comparedMicros();
    this.#count = this.#core.bus.lastRead;
  }

  /**
   * The cycles for which the comparison will still hold, given that the turn's one hooked access read Timer0. It is 0
   * unless the time follows the timer as a clock would.
   */
  cyclesToDeadline(cyclesPerMicro: number): number {
    const { cpu, bus: { ramp, lastHooked, lastRead: count } } = this.#core;

    const micros = this.#comparedMicros();
    if (lastHooked !== ramp.address || micros >= DEADLINE_MICROS) return 0;
    const microsPerTick = (1 << ramp.shift) / cyclesPerMicro;
    if (count > this.#count) this.#microsPerTick = (micros - this.#micros) / (count - this.#count);
    if (microsPerTick !== this.#microsPerTick || !Number.isInteger(microsPerTick)) return 0;
    const lastCount = count + Math.ceil((DEADLINE_MICROS - micros) / microsPerTick);
    return ramp.cyclesUntil(cpu.cycle, count, Math.min(lastCount, COUNTS));
  }

  /** What the last turn compared. SBCI has left its result in the second register. */
  #comparedMicros(): number {
    const { data } = this.#core.cpu;
    const low = this.#register;
    const high = data[low + 1] + (DEADLINE_MICROS >> 8) + Number(data[low] < (DEADLINE_MICROS & 0xff)) & 0xff;
    return data[low + 2] === 0 && data[low + 3] === 0 ? high << 8 | data[low] : DEADLINE_MICROS;
  }
}
