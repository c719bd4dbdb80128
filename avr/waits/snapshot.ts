import type { Cpu } from "../core/mod.ts";
import { buildComparer, type Comparer } from "./comparer.ts";
import { SCRATCH } from "./delay_loop.ts";

const REGISTERS = 32;

/** All that a CPU's next instructions can depend on. */
export class Snapshot {
  readonly #cpu: Cpu;
  #comparer?: Comparer;
  #bytes = 0;
  #sp = 0;
  #sreg = 0;

  constructor(cpu: Cpu) {
    this.#cpu = cpu;
  }

  get hasRam(): boolean {
    return this.#bytes > REGISTERS;
  }

  take(withRam: boolean): void {
    const { arena, data, sp, sreg } = this.#cpu;
    this.#bytes = withRam ? data.length : REGISTERS;
    (this.#comparer ??= buildComparer(arena)).copy(this.#bytes);
    this.#sp = sp;
    this.#sreg = sreg;
  }

  /** `isDelay` leaves out what each turn of `delay()` overwrites: the scratch registers, and all flags but T and I. */
  isUnchanged(isDelay: boolean): boolean {
    const { arena: { SNAPSHOT }, data, sp, sreg } = this.#cpu;
    if (sp !== this.#sp || (sreg ^ this.#sreg) >> (isDelay ? 6 : 0) !== 0) return false;
    if (isDelay) { for (let at = SCRATCH.from; at < SCRATCH.to; at++) SNAPSHOT[at] = data[at]; }
    return this.#comparer!.isEqual(this.#bytes);
  }
}
