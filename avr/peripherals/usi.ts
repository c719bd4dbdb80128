import { bit, type Chip } from "../chips/mod.ts";
import { type Context, freezeWith, type Peripheral } from "./context.ts";
import type { Pin } from "./gpio.ts";
import type { FlagInterrupt } from "./interrupt.ts";
import type { Timer } from "./timer.ts";

const USIWM1 = 0x20;
const USIWM0 = 0x10;
const USIWM = USIWM1 | USIWM0;
const USICS1 = 0x08;
const USICS0 = 0x04;
const USICS = USICS1 | USICS0;
const USICLK = 0x02;
const USITC = 0x01;
const USIPF = 0x20;
const USIDC = 0x10;
const USICNT = 0x0f;

/** The universal serial interface: a shift register and a counter, which work their pins edge by edge. */
export class Usi implements Peripheral {
  readonly #start: FlagInterrupt;
  readonly #overflow: FlagInterrupt;
  /** DI is also SDA, and USCK is also SCL. */
  readonly #pins: Record<"DI" | "DO" | "USCK", Pin>;
  /** USICR with its USICLK bit, which reads as zero but still chooses what clocks the counter. */
  #control = 0;
  /** The output latch, which holds the top bit of USIDR while a receiver samples it. */
  #latch = false;
  #holdsAfterStart = false;

  constructor(
    private readonly context: Context,
    private readonly spec: NonNullable<Chip["usi"]>,
    private readonly timer0: Timer,
  ) {
    const { bus, interrupts, gpio, pinout: { buses } } = context;
    const { USICR, startVector, PRR } = spec;
    const [USISR, USIDR, USIBR] = [USICR + 1, USICR + 2, USICR + 3];
    this.#pins = { DI: gpio.pin(buses.miso), DO: gpio.pin(buses.mosi), USCK: gpio.pin(buses.sck) };
    // Taking either vector leaves its flag set.
    this.#start = interrupts.status({ vector: startVector, flag: bit(USISR, 7), enable: bit(USICR, 7) });
    this.#overflow = interrupts.status({ vector: startVector + 1, flag: bit(USISR, 6), enable: bit(USICR, 6) });
    for (const index of [7, 6, 5]) bus.clearOnOne(bit(USISR, index));
    bus.protect(USISR, USIDC);
    bus.protect(USICR, USICLK | USITC);
    bus.protect(USIBR);
    freezeWith(context, "the USI", PRR, [USICR, USISR, USIDR]);
    bus.onWrite(USICR, (written) => this.#configure(written));
    for (const address of [USISR, USIDR]) bus.onWrite(address, () => this.#updatePins());
    this.#pins.USCK.listeners.push((level) => this.#control !== 0 && !bus.isSet(PRR) && this.#onClock(level));
    this.#pins.DI.listeners.push((level) => this.#control & USIWM1 && this.#onData(level));
  }

  reset(): void {
    this.#control = 0;
    this.#latch = this.#holdsAfterStart = false;
  }

  /** One clock from software or from Timer0. */
  readonly #strobe = (): void => {
    this.#shift();
    this.#count();
    this.#updatePins();
  };

  #configure(written: number): void {
    const { DI, DO, USCK } = this.#pins;
    const hasNewMode = ((written ^ this.#control) & USIWM) !== 0;
    this.#control = written & ~USITC;
    if (hasNewMode) {
      if ((written & USIWM) !== USIWM0) DO.override();
      if (written & USIWM1) this.context.node.wiring.i2cWires(this.context.node.wiring.i2c());
      else for (const pin of [DI, USCK]) pin.openDrain();
    }
    this.#updatePins();
    this.timer0.followMatches((written & USICS) === USICS0 ? this.#strobe : undefined);
    if ((written & (USICS | USICLK)) === USICLK) this.#strobe();
    if ((written & USITC) === 0) return;
    USCK.toggle();
    if ((written & (USICS1 | USICLK)) === (USICS1 | USICLK)) this.#count();
  }

  #onClock(level: boolean): void {
    const control = this.#control;
    if (control & USIWM1 && !level && this.#start.isFlagged) this.#holdsAfterStart = true;
    if (control & USICS1) {
      if (level === this.#samplingLevel) this.#shift();
      if ((control & USICLK) === 0) this.#count();
      if ((control & (USIWM1 | USICLK)) === 0) this.#start.flag(true);
    }
    this.#updatePins();
  }

  /** In two-wire mode, SDA changing while SCL is high is a start or a stop. */
  #onData(level: boolean): void {
    if (this.#pins.USCK.level && level) this.context.bus.data[this.spec.USICR + 1] |= USIPF;
    else if (this.#pins.USCK.level) this.#start.flag(true);
    this.#updatePins();
  }

  /** The level that an external clock goes to as the input is sampled. */
  get #samplingLevel(): boolean {
    return (this.#control & USICS0) === 0;
  }

  #shift(): void {
    const { context: { bus: { data } }, spec: { USICR } } = this;
    data[USICR + 2] = data[USICR + 2] << 1 | Number(this.#pins.DI.level);
  }

  #count(): void {
    const { context: { bus: { data } }, spec: { USICR } } = this;
    const count = data[USICR + 1] + 1 & USICNT;
    data[USICR + 1] = data[USICR + 1] & ~USICNT | count;
    if (count !== 0) return;
    data[USICR + 3] = data[USICR + 2];
    this.#overflow.flag(true);
  }

  #updatePins(): void {
    const { context: { bus }, spec: { USICR } } = this;
    const { DI, DO, USCK } = this.#pins;
    const control = this.#control;
    const topBit = bus.data[USICR + 2] >= 0x80;
    if ((control & USICS1) === 0 || USCK.level !== this.#samplingLevel) this.#latch = topBit;
    this.#holdsAfterStart &&= this.#start.isFlagged;
    if ((control & USIWM) === USIWM0) DO.override(this.#latch);
    if ((control & USIWM1) === 0) return;
    DI.openDrain(!this.#latch);
    USCK.openDrain(this.#holdsAfterStart || (control & USIWM) === USIWM && this.#overflow.isFlagged);
    bus.set({ address: USICR + 1, mask: USIDC }, topBit !== DI.level);
  }
}
