import { bit } from "../chips/mod.ts";
import type { Alarm } from "../timeline.ts";
import type { Context } from "./context.ts";
import type { FlagInterrupt } from "./interrupt.ts";
import type { FrameFormat } from "./usart_frame.ts";

const RXEN = 0x10;
const DOR = 3;
const FIFO_FRAMES = 2;
/** Marks a frame before which others were lost. */
const AFTER_OVERRUN = 0x100;

/** Input that waits until the receiver is on and has room, and how much of it has arrived. */
export interface PatientInput {
  bytes: Uint8Array;
  position: number;
}

/** The receive buffer and shift register. */
export class Receiver {
  /** The buffer's frames, and after them any that waits in the shift register. */
  readonly #frames: number[] = [];
  readonly #arrival: Alarm;
  #hasOverrun = false;
  #isInFrame = false;
  #hasClock = true;

  constructor(
    private readonly context: Context,
    private readonly UCSRA: number,
    readonly format: FrameFormat,
    private readonly rxc: FlagInterrupt,
    private readonly patient: PatientInput,
  ) {
    this.#arrival = context.ioClock.alarm((due) => {
      // A sweep may have moved the input on to its end.
      if (patient.position < patient.bytes.length) this.#frames.push(format.carried(patient.bytes[patient.position++]));
      this.update(due);
    });
  }

  get isEnabled(): boolean {
    return (this.context.bus.data[this.UCSRA + 1] & RXEN) !== 0;
  }

  reset(): void {
    this.#hasClock = true;
    this.update();
  }

  setClock(isRunning: boolean): void {
    this.#hasClock = isRunning;
    this.#isInFrame &&= isRunning;
    this.#arrival.hold(!isRunning);
  }

  /** A read of UDR. */
  take(): number | undefined {
    const frame = this.#frames.shift();
    this.update();
    return frame === undefined ? undefined : frame & 0xff;
  }

  /** The middle of a start bit, from a sender that does not wait. */
  startFrame(): void {
    this.#isInFrame = this.isEnabled && this.#hasClock;
    this.#arrival.cancel();
    if (!this.#isInFrame || this.#frames.length <= FIFO_FRAMES) return;
    this.#frames.pop();
    this.#hasOverrun = true;
    this.context.warn("The USART's receiver overran, and lost input: the firmware did not read UDR in time.");
  }

  /** The middle of that frame's stop bit. */
  endFrame(byte: number): void {
    if (this.#isInFrame) {
      this.#frames.push(this.format.carried(byte) | (this.#hasOverrun ? AFTER_OVERRUN : 0));
      this.#hasOverrun = this.#isInFrame = false;
    } else {
      const state = this.isEnabled ? "had no clock, as in deep sleep" : "was off";
      this.context.warn(`Some input of --serial-at was lost, since the USART's receiver ${state}.`);
    }
    this.update();
  }

  /** Sets the flags, and lets the patient input's next byte begin at `cycle`. */
  update(cycle = this.context.ioClock.now()): void {
    const { isEnabled, patient } = this;
    const frames = this.#frames;
    if (!isEnabled) {
      frames.length = 0;
      this.#hasOverrun = this.#isInFrame = false;
    }
    this.context.bus.set(bit(this.UCSRA, DOR), frames.length > 0 && frames[0] >= AFTER_OVERRUN);
    this.rxc.flag(frames.length > 0);
    const hasRoom = isEnabled && frames.length < FIFO_FRAMES && !this.#isInFrame;
    if (!hasRoom || patient.position === patient.bytes.length) return this.#arrival.cancel();
    if (!this.#arrival.isSet) this.#arrival.at(cycle + this.format.cycles);
    this.#arrival.hold(!this.#hasClock);
  }
}
