import type { Alarm } from "../timeline.ts";
import type { Context } from "./context.ts";
import type { FlagInterrupt } from "./interrupt.ts";
import type { FrameFormat } from "./usart_frame.ts";

/** What arrives of a frame that was cut short. It is no UTF-8, so it shows as U+FFFD. */
const GARBLED = 0xff;
const NONE = -1;

export const FLUSH_FIRST = "Wait for TXC, or call Serial.flush(), first.";

/** What a transmitter is joined to. */
export interface TransmitterWiring {
  format: FrameFormat;
  udre: FlagInterrupt;
  txc: FlagInterrupt;
  deliver(byte: number): void;
  /** The last frame has left. */
  onIdle(): void;
}

/** The transmit buffer and shift register. A byte is delivered once its frame has left. */
export class Transmitter {
  readonly #done: Alarm;
  /** Fires once the clock has stood still for long enough to put the other end out of step. */
  readonly #stalled: Alarm;
  #stallCause = "";
  #buffer = NONE;
  /** What the frame under way has yet to deliver. */
  #shifting = NONE;
  #bitTicks = 0;
  /** The cycles from the start of its stop bits to its end. */
  #stopCycles = 0;

  constructor(private readonly context: Context, private readonly wiring: TransmitterWiring) {
    this.#done = context.ioClock.alarm((due) => this.#finish(due));
    this.#stalled = context.realTime.alarm(() => this.#garble(this.#stallCause));
  }

  get isBusy(): boolean {
    return this.#done.isSet;
  }

  /** The byte goes to the shift register if that is free, and otherwise waits in the buffer. */
  send(byte: number): void {
    if (!this.isBusy) return this.#begin(byte, this.context.ioClock.now());
    this.#buffer = byte;
    this.wiring.udre.flag(false);
  }

  /** Its clock has stopped for a cause, or with none runs again. */
  stall(cause?: string): void {
    if (cause === undefined || this.#shifting === NONE) return this.#stalled.cancel();
    if (this.#hasSentData) return this.#deliver();
    this.#stallCause = cause;
    if (!this.#stalled.isSet) this.#stalled.after(Math.ceil(this.#bitTicks / 2));
  }

  /** PRR stops its clock while the I/O clock runs on. */
  freeze(isFrozen: boolean): void {
    this.stall(isFrozen ? "PRR stopped the USART" : undefined);
    this.#done.hold(isFrozen);
  }

  /** To be called when the baud rate may have changed. */
  checkRate(): void {
    if (this.#shifting === NONE || this.#bitTicksNow === this.#bitTicks) return;
    this.#cutShort("The firmware changed the baud rate or the clock");
  }

  /** Delivers at once what is still to be sent. */
  drain(): void {
    this.#deliver();
    this.#shifting = this.#buffer === NONE ? NONE : this.wiring.format.carried(this.#buffer);
    this.#deliver();
    this.#buffer = NONE;
  }

  /** Loses what is still to be sent, without a trace. */
  discard(): void {
    this.#shifting = this.#buffer = NONE;
  }

  reset(): void {
    if (this.#shifting !== NONE) this.#cutShort("The chip was reset");
    this.discard();
    this.#done.cancel();
    this.#stalled.cancel();
    this.wiring.udre.flag(true);
  }

  get #bitTicksNow(): number {
    return this.wiring.format.bitCycles * this.context.realTime.divider;
  }

  get #hasSentData(): boolean {
    return this.#done.due - this.context.ioClock.now() <= this.#stopCycles;
  }

  #begin(byte: number, cycle: number): void {
    const { format } = this.wiring;
    const { bits, bitCycles } = format;
    this.#shifting = format.carried(byte);
    this.context.activity.output();
    this.#bitTicks = this.#bitTicksNow;
    this.#stopCycles = (bits - format.bitsBeforeStop) * bitCycles;
    this.#done.at(cycle + bits * bitCycles);
  }

  #finish(due: number): void {
    const { udre, txc, onIdle } = this.wiring;
    const next = this.#buffer;
    this.#deliver();
    if (next === NONE) {
      txc.flag(true);
      return onIdle();
    }
    this.#buffer = NONE;
    udre.flag(true);
    this.#begin(next, due);
  }

  #deliver(): void {
    const byte = this.#shifting;
    this.#shifting = NONE;
    if (byte !== NONE) this.wiring.deliver(byte);
  }

  #cutShort(cause: string): void {
    if (this.#hasSentData) this.#deliver();
    else this.#garble(cause);
  }

  #garble(cause: string): void {
    if (this.#shifting === NONE) return;
    this.context.warn(`${cause} in the middle of a serial byte, which arrives garbled (\ufffd). ${FLUSH_FIRST}`);
    this.#shifting = GARBLED;
    this.#deliver();
  }
}
