import type { I2cBus } from "../../parts/mod.ts";
import { bit, type Chip } from "../chips/mod.ts";
import type { Alarm } from "../timeline.ts";
import { type Context, freezeWith, notModelled, type Peripheral } from "./context.ts";
import type { Pin } from "./gpio.ts";
import type { FlagInterrupt } from "./interrupt.ts";

const TWINT = 0x80;
const TWEA = 0x40;
const TWSTA = 0x20;
const TWSTO = 0x10;
const TWWC = 0x08;
const TWEN = 0x04;
const RESERVED = 0x02;
const TWPS = 0x03;

// Status codes, named as in avr-libc's util/twi.h.
const TW_START = 0x08;
const TW_REP_START = 0x10;
const TW_MT_SLA_ACK = 0x18;
const TW_MT_SLA_NACK = 0x20;
const TW_MT_DATA_ACK = 0x28;
const TW_MT_DATA_NACK = 0x30;
const TW_MT_ARB_LOST = 0x38;
const TW_MR_SLA_ACK = 0x40;
const TW_MR_SLA_NACK = 0x48;
const TW_MR_DATA_ACK = 0x50;
const TW_MR_DATA_NACK = 0x58;
const TW_NO_INFO = 0xf8;

/** The periods of SCL that each step takes. */
const PERIODS = { stop: 1, start: 1, address: 9, write: 9, read: 9 };
type Step = keyof typeof PERIODS;

/** A TWI master. It hands the bus whole bytes, so its pins show no edges. A line that is held low makes it wait. */
export class Twi implements Peripheral {
  readonly #done: Alarm;
  readonly #ready: FlagInterrupt;
  readonly #sda: Pin;
  readonly #scl: Pin;
  readonly #TWSR: number;
  readonly #TWDR: number;
  readonly #TWCR: number;
  #knownBus?: I2cBus;
  /** How the last step ended. */
  #status = TW_NO_INFO;
  /** The one in progress. If no alarm is set, it waits for a line. */
  #step?: Step;
  #stepSeconds = 0;

  constructor(private readonly context: Context, private readonly spec: NonNullable<Chip["twi"]>) {
    const { bus, interrupts, ioClock, gpio, pinout, warn } = context;
    const { data } = bus;
    const { TWBR, vector, PRR } = spec;
    const [TWSR, TWAR, TWDR, TWCR, TWAMR] = [1, 2, 3, 4, 5].map((offset) => TWBR + offset);
    [this.#TWSR, this.#TWDR, this.#TWCR] = [TWSR, TWDR, TWCR];
    [this.#sda, this.#scl] = [gpio.pin(pinout.buses.sda), gpio.pin(pinout.buses.scl)];
    this.#ready = interrupts.status({ vector, flag: bit(TWCR, 7), enable: bit(TWCR, 0) });
    this.#done = ioClock.alarm(() => this.#finish());
    bus.clearOnOne(this.#ready.spec.flag);
    bus.protect(TWCR, TWWC | RESERVED);
    bus.protect(TWSR, ~TWPS);
    bus.protect(TWAMR, 0x01);
    freezeWith(context, "TWI", PRR, [TWBR, TWSR, TWAR, TWDR, TWCR, TWAMR]);
    bus.onWrite(PRR.address, () => this.#done.hold(bus.isSet(PRR)));
    bus.onWrite(TWAR, () => warn(notModelled("TWI as a slave")));
    bus.onWrite(TWDR, (_, old) => {
      const collides = this.#step !== undefined && this.#step !== "stop";
      bus.set(bit(TWCR, 3), collides);
      if (collides) data[TWDR] = old;
    });
    bus.onWrite(TWCR, (written, old) => this.#control(written, old));
    for (const pin of [this.#sda, this.#scl]) {
      pin.onDrive(() => this.#step && !this.#done.isSet && this.#begin(this.#step));
    }
  }

  reset(): void {
    this.#abandon();
    this.context.bus.data.set([TW_NO_INFO, 0xfe, 0xff], this.#TWSR);
  }

  /** The line that a step is waiting for, if one is held low. */
  get heldLine(): string | undefined {
    if (this.#step === undefined || !this.#isBlocked) return undefined;
    return this.#scl.heldLevel === false ? `SCL (${this.#scl.name})` : `SDA (${this.#sda.name})`;
  }

  /** How long the step in progress has taken. */
  get heldSeconds(): number {
    return this.context.realTime.seconds - this.#stepSeconds;
  }

  get #bus(): I2cBus {
    return this.#knownBus ??= this.context.node.wiring.i2c();
  }

  #control(written: number, old: number): void {
    if ((written ^ old) & TWEN) {
      if ((written & TWEN) === 0) this.#abandon();
      for (const pin of [this.#sda, this.#scl]) pin.overrideDirection(written & TWEN ? "input" : undefined);
    }
    if ((written & (TWINT | TWEN)) !== (TWINT | TWEN) || this.#step) return;
    this.#show(TW_NO_INFO);
    this.#next();
  }

  /** Begins the step that TWCR asks for. */
  #next(): void {
    const { data } = this.context.bus;
    const status = this.#status;
    const ownsBus = status !== TW_NO_INFO && status !== TW_MT_ARB_LOST;
    if (!ownsBus) data[this.#TWCR] &= ~TWSTO;
    if (data[this.#TWCR] & TWSTO) this.#begin("stop");
    else if (data[this.#TWCR] & TWSTA) this.#begin("start");
    else if (ownsBus) this.#begin(status <= TW_REP_START ? "address" : status <= TW_MT_DATA_NACK ? "write" : "read");
  }

  #begin(step: Step): void {
    const { context: { bus: { data }, realTime }, spec: { TWBR } } = this;
    if (this.#step !== step) this.#stepSeconds = realTime.seconds;
    this.#step = step;
    this.#carry(true);
    if (this.#isBlocked) return;
    const period = 16 + 2 * data[TWBR] * 4 ** (data[this.#TWSR] & TWPS);
    const stretch = step === "read" ? realTime.cyclesIn(realTime.ticksIn(this.#bus.stretchSeconds())) : 0;
    this.#done.after(PERIODS[step] * period + Math.max(0, stretch));
  }

  /** Nothing moves without SCL, and a start or a stop needs SDA to be free as well. */
  get #isBlocked(): boolean {
    const needsSda = this.#step === "start" || this.#step === "stop";
    return this.#scl.heldLevel === false || needsSda && this.#sda.heldLevel === false;
  }

  #finish(): void {
    if (this.#isBlocked) return;
    const step = this.#step!;
    this.context.activity.output();
    this.#step = undefined;
    this.#show(this.#status = this.#outcome(step));
    if (this.#status === TW_NO_INFO || this.#status === TW_MT_ARB_LOST) this.#carry(false);
    if (step !== "stop") return this.#ready.flag(true);
    this.context.bus.data[this.#TWCR] &= ~TWSTO;
    this.#next();
  }

  /** Does the step on the bus, and returns its status. */
  #outcome(step: Step): number {
    const { data } = this.context.bus;
    const [bus, byte] = [this.#bus, data[this.#TWDR]];
    if (step === "start" || step === "stop") {
      bus.end(step === "stop");
      const isFirst = this.#status === TW_NO_INFO || this.#status === TW_MT_ARB_LOST;
      return step === "stop" ? TW_NO_INFO : isFirst ? TW_START : TW_REP_START;
    }
    // A master that sends a one and finds a zero takes it that another master has the bus.
    if (this.#sda.heldLevel === false) {
      const sendsOne = step === "read" ? (data[this.#TWCR] & TWEA) === 0 : byte !== 0;
      data[this.#TWDR] = 0;
      return sendsOne ? TW_MT_ARB_LOST : { address: TW_MT_SLA_ACK, write: TW_MT_DATA_ACK, read: TW_MR_DATA_ACK }[step];
    }
    if (step === "write") return bus.write(byte) ? TW_MT_DATA_ACK : TW_MT_DATA_NACK;
    if (step === "address" && byte & 1) return bus.address(byte) ? TW_MR_SLA_ACK : TW_MR_SLA_NACK;
    if (step === "address") return bus.address(byte) ? TW_MT_SLA_ACK : TW_MT_SLA_NACK;
    data[this.#TWDR] = bus.read();
    return data[this.#TWCR] & TWEA ? TW_MR_DATA_ACK : TW_MR_DATA_NACK;
  }

  #abandon(): void {
    this.#done.cancel();
    this.#step = undefined;
    this.#show(this.#status = TW_NO_INFO);
    if (this.#knownBus) this.#carry(false);
  }

  #carry(isCarrying: boolean): void {
    this.#bus.sda.carry(isCarrying);
    this.#bus.scl.carry(isCarrying);
  }

  #show(status: number): void {
    const { data } = this.context.bus;
    data[this.#TWSR] = status | data[this.#TWSR] & TWPS;
  }
}
