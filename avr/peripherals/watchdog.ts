import { bit } from "../chips/mod.ts";
import type { Alarm } from "../timeline.ts";
import type { Context, Peripheral } from "./context.ts";
import type { FlagInterrupt } from "./interrupt.ts";

const WDE = 0x08;
const WDCE = 0x10;
const WDIE = 0x40;
/** WDP3, and WDP2 to WDP0. */
const WDP = 0x27;
export const WDRF = 0x08;
const OSCILLATOR_HZ = 128_000;
const SHORTEST_PERIODS = 2048;
const LONGEST_WDP = 9;
const CHANGE_CYCLES = 4;

/** The watchdog timer, on its own oscillator. */
export class Watchdog implements Peripheral {
  private readonly context: Context;
  private readonly resetChip: () => void;
  readonly #interrupt: FlagInterrupt;
  readonly #timeout: Alarm;
  readonly #lock: Alarm;
  /** When its counter was last at zero. */
  #start = 0;
  #periodTicks = 0;
  /** Whether the firmware has written to it or restarted it since the last reset. */
  isTended = false;

  constructor(context: Context, resetChip: () => void) {
    this.context = context;
    this.resetChip = resetChip;
    const { bus, interrupts, ioClock, realTime, chip: { watchdog: { WDTCSR, vector } } } = context;
    this.#interrupt = interrupts.latch({ vector, flag: bit(WDTCSR, 7), enable: bit(WDTCSR, 6) });
    this.#interrupt.whenTaken(() => {
      if (this.willReset) bus.data[WDTCSR] &= ~WDIE;
      this.#interrupt.flag(false);
    });
    this.#timeout = realTime.alarm((due) => this.#expire(due), "routine");
    this.#lock = ioClock.alarm(() => bus.data[WDTCSR] &= ~WDCE);
    realTime.onShift.push((ticks) => this.#start -= ticks);
    bus.onWrite(WDTCSR, (written, old) => this.#control(written, old));
  }

  get isRunning(): boolean {
    return (this.#bits & (WDE | WDIE)) !== 0;
  }

  get willReset(): boolean {
    return (this.#bits & WDE) !== 0;
  }

  get periodSeconds(): number {
    return this.#periodTicks / this.context.realTime.hz;
  }

  get #bits(): number {
    return this.context.bus.data[this.context.chip.watchdog.WDTCSR];
  }

  reset(): void {
    this.#lock.cancel();
    this.#configure(0, false);
    this.isTended = false;
  }

  /** WDR. The alarm may be left early, since firmware does this far more often than the watchdog expires. */
  restart(): void {
    this.isTended = true;
    this.#start = this.context.realTime.now();
  }

  /** Clearing WDE or changing the timeout must follow within four cycles of writing WDCE and WDE together. */
  #control(written: number, old: number): void {
    let bits = this.#bits & ~WDCE;
    this.isTended = true;
    const locked = this.context.chip.watchdog.freeTimeout ? 0 : WDP;
    if ((old & WDCE) === 0) bits = bits & ~locked | old & (locked | WDE);
    if ((written & (WDCE | WDE)) === (WDCE | WDE)) {
      bits |= WDCE;
      this.#lock.after(CHANGE_CYCLES);
    }
    this.#configure(bits, (old & (WDE | WDIE)) !== 0);
  }

  #configure(bits: number, wasRunning: boolean): void {
    const { bus: { data }, realTime, fuses, chip: { MCUSR, watchdog: { WDTCSR } } } = this.context;
    if (fuses.isWatchdogForced) bits &= ~WDIE;
    data[WDTCSR] = data[MCUSR] & WDRF || fuses.isWatchdogForced ? bits | WDE : bits;
    const prescaler = Math.min(LONGEST_WDP, bits >> 2 & 8 | bits & 7);
    this.#periodTicks = realTime.ticksIn((SHORTEST_PERIODS << prescaler) / OSCILLATOR_HZ);
    if (!wasRunning) this.restart();
    if (this.isRunning) this.#timeout.at(Math.max(realTime.now(), this.#start + this.#periodTicks));
    else this.#timeout.cancel();
  }

  #expire(due: number): void {
    if (due >= this.#start + this.#periodTicks) {
      this.#start = due;
      // With WDE, the interrupt is the last warning. If it has not been served by the next timeout, the chip resets.
      if (this.willReset && ((this.#bits & WDIE) === 0 || this.#interrupt.isFlagged)) return this.resetChip();
      this.#interrupt.flag(true);
    }
    this.#timeout.at(this.#start + this.#periodTicks);
  }
}
