// A timer's value registers: TCNT, OCRx and ICR.

import type { TimerSpec } from "../chips/mod.ts";
import type { Bus } from "../core/mod.ts";
import type { Counter } from "./counter.ts";

/** Returns true if the value cannot change when the timer is next noticed. */
export type Store = (value: number) => boolean | void;

/** How the registers reach the counter. */
interface Access {
  /** Has `store` given each byte that is written to the address. */
  onWrite(address: number, store: Store): void;
  count(): number;
}

export class TimerValues {
  /** The TEMP register, through which the high bytes pass. */
  #temp = 0;

  constructor(
    private readonly bus: Bus,
    private readonly spec: TimerSpec,
    private readonly counter: Counter,
    private readonly access: Access,
  ) {
    const { TCNT, compares, capture, highSpeed } = spec;
    this.#wireWriting(TCNT, (value) => {
      counter.count = value;
      counter.isBlocked = true;
    });
    this.#wireReading(TCNT, access.count);
    compares.forEach(({ OCR }, index) => {
      const channel = counter.channels[index];
      this.#wireWriting(OCR, (value) => {
        // A fixed TOP masks the bits above it.
        const { top } = counter.waveform;
        channel.buffer = typeof top === "number" ? value & top : value;
        if (!channel.isPwm) channel.compare = channel.buffer;
        if (counter.max > 0xff) bus.data[OCR + 1] = channel.buffer >> 8;
        return channel.isPwm && top !== "OCRA" && !channel.isNoticed && !channel.flag.interrupt.isRepeating;
      });
    });
    if (highSpeed) this.#wireWriting(highSpeed.OCR1C, (value) => void (counter.icr = value));
    if (!capture) return;
    this.#wireWriting(capture.ICR, (value) => {
      if (counter.waveform.top === "ICR") counter.icr = value;
    });
    this.#wireReading(capture.ICR, () => counter.icr);
  }

  /** The address of each one's low byte. */
  get addresses(): number[] {
    const { TCNT, compares, capture, highSpeed } = this.spec;
    return [
      TCNT,
      ...compares.map(({ OCR }) => OCR),
      ...capture ? [capture.ICR] : [],
      ...highSpeed ? [highSpeed.OCR1C] : [],
    ];
  }

  reset(): void {
    const { bus, counter, spec: { highSpeed } } = this;
    counter.count = this.#temp = 0;
    counter.icr = highSpeed ? bus.data[highSpeed.OCR1C] = 0xff : 0;
    counter.isBlocked = false;
  }

  /** The high byte of a 16-bit register waits in TEMP for the low one. */
  #wireWriting(address: number, store: Store): void {
    this.access.onWrite(address, (low) => store(this.#temp << 8 | low));
    if (this.counter.max === 0xff) return;
    this.bus.protect(address + 1);
    this.bus.onWrite(address + 1, (high) => this.#temp = high);
  }

  #wireReading(address: number, load: () => number): void {
    const { bus } = this;
    if (this.counter.max === 0xff) return bus.onRead(address, load, load);
    bus.onRead(address, () => {
      const value = load();
      this.#temp = value >> 8;
      return value & 0xff;
    }, () => load() & 0xff);
    bus.onRead(address + 1, () => this.#temp, () => load() >> 8);
  }
}
