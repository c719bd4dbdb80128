import type { SpiBus } from "../../parts/mod.ts";
import { bit, type Chip } from "../chips/mod.ts";
import type { Alarm } from "../timeline.ts";
import { type Context, freezeWith, notModelled, type Peripheral } from "./context.ts";
import type { Pin } from "./gpio.ts";
import { type FlagInterrupt, TAKING } from "./interrupt.ts";

const SPE = 0x40;
const DORD = 0x20;
const MSTR = 0x10;
const CPOL = 0x08;
const WCOL = 0x40;
const SPI2X = 0x01;
/** By SPR1 and SPR0. */
const DIVIDERS = [4, 16, 64, 128];

function reversed(byte: number): number {
  let result = 0;
  for (let index = 0; index < 8; index++) result |= (byte >> index & 1) << 7 - index;
  return result;
}

/** An SPI master. It hands the bus whole bytes, so its pins show no edges. */
export class Spi implements Peripheral {
  readonly #done: Alarm;
  readonly #complete: FlagInterrupt;
  readonly #pins: Record<"sck" | "mosi" | "miso" | "ss", Pin>;
  #bus?: SpiBus;
  #sending = 0;
  /** Reading SPSR with a flag set, and then touching SPDR, clears the flags. */
  #hasSeenFlag = false;

  constructor(private readonly context: Context, private readonly spec: NonNullable<Chip["spi"]>) {
    const { bus, interrupts, ioClock, gpio, pinout } = context;
    const { data } = bus;
    const { SPCR, vector, PRR } = spec;
    const [SPSR, SPDR] = [SPCR + 1, SPCR + 2];
    const pin = (role: string) => gpio.pin(pinout.names.get(role)!);
    this.#pins = { sck: pin("SCK"), mosi: pin("MOSI"), miso: pin("MISO"), ss: pin("SS") };
    const complete = this.#complete = interrupts.status({ vector, flag: bit(SPSR, 7), enable: bit(SPCR, 7) });
    const touchData = () => {
      if (!this.#hasSeenFlag) return;
      this.#hasSeenFlag = false;
      data[SPSR] &= ~WCOL;
      complete.flag(false);
    };
    complete.taking = TAKING.clearsFlag;
    this.#done = ioClock.alarm(() => {
      data[SPDR] = this.#exchange();
      bus.bypassRead(SPSR, false);
      complete.flag(true);
    });
    bus.protect(SPSR, ~SPI2X);
    bus.protect(SPDR);
    freezeWith(context, "SPI", PRR, [SPCR, SPSR, SPDR]);
    bus.onWrite(PRR.address, () => this.#done.hold(bus.isSet(PRR)));
    bus.onRead(SPSR, () => {
      this.#hasSeenFlag = (data[SPSR] & ~SPI2X) !== 0;
      return data[SPSR];
    });
    bus.onRead(SPDR, () => (touchData(), data[SPDR]));
    bus.onWrite(SPCR, (written, old) => written !== old && this.#configure(written));
    bus.onWrite(SPDR, (byte) => {
      touchData();
      if (!this.#isMaster) return;
      const collides = this.#done.isSet;
      if (collides) data[SPSR] |= WCOL;
      // Drivers poll SPSR for the whole of a byte, and no read matters until a flag is set.
      bus.bypassRead(SPSR, (data[SPSR] & ~SPI2X) === 0 && !this.#hasSeenFlag);
      if (collides) return;
      this.#sending = byte;
      context.activity.output();
      this.#done.after(8 * DIVIDERS[data[SPCR] & 3] >> (data[SPSR] & SPI2X));
    });
    this.#pins.ss.onDrive(() => this.#checkSelect());
  }

  reset(): void {
    this.#done.cancel();
    this.#hasSeenFlag = false;
  }

  get #isMaster(): boolean {
    return (this.context.bus.data[this.spec.SPCR] & (SPE | MSTR)) === (SPE | MSTR);
  }

  #configure(SPCR: number): void {
    if ((SPCR & (SPE | MSTR)) === SPE) this.context.warn(notModelled("SPI as a slave"));
    if (!this.#isMaster) this.#done.cancel();
    this.#pins.sck.override(this.#isMaster ? (SPCR & CPOL) !== 0 : undefined);
    this.#pins.miso.overrideDirection(this.#isMaster ? "input" : undefined);
    this.#checkSelect();
  }

  /** With SS an input and low, the hardware takes it that another master has selected it. */
  #checkSelect(): void {
    const { ss } = this.#pins;
    if (!this.#isMaster || ss.level || ss.chipDrive === "low") return;
    const { context: { bus: { data }, warn }, spec: { SPCR } } = this;
    if (ss.isFloating) {
      return warn(
        `SS (${ss.name}) is an input that floats. On a chip, SPI may then stop at any time. Make it an output.`,
      );
    }
    warn(`SPI stopped being a master, since SS (${ss.name}) is an input that is low. Make it an output.`);
    data[SPCR] &= ~MSTR;
    this.#done.cancel();
    this.#pins.sck.override();
    this.context.bus.bypassRead(SPCR + 1, false);
    this.#complete.flag(true);
  }

  #exchange(): number {
    const { context: { bus: { data }, node, warn }, spec: { SPCR } } = this;
    const { sck, mosi } = this.#pins;
    if (!sck.isOutput) {
      warn(`SPI ran with SCK (${sck.name}) as an input, so nothing was sent. Set its DDR bit.`);
      return 0xff;
    }
    const sent = mosi.isOutput ? this.#sending : mosi.level ? 0xff : 0;
    const isLowBitFirst = (data[SPCR] & DORD) !== 0;
    const answer = (this.#bus ??= node.wiring.spi()).exchange(
      isLowBitFirst ? reversed(sent) : sent,
      data[SPCR] >> 2 & 3,
    );
    return isLowBitFirst ? reversed(answer) : answer;
  }
}
