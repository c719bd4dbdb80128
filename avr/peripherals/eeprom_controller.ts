import type { Cells } from "../../hal/mod.ts";
import type { Alarm } from "../timeline.ts";
import type { Context, Peripheral } from "./context.ts";
import type { Interrupt } from "./interrupt.ts";

const EERE = 0x01;
const EEPE = 0x02;
const EEMPE = 0x04;
const EERIE = 0x08;
const EEPM = 0x30;
const ERASE_ONLY = 0x10;
const WRITE_ONLY = 0x20;
/** Erasing or writing alone takes 1.8 ms where both take 3.4. */
const HALF_OPERATION = 1.8 / 3.4;
const ENABLE_CYCLES = 4;
const READ_STALL_CYCLES = 4;
const WRITE_STALL_CYCLES = 2;

/** EECR, EEDR and EEAR. A write takes its time in seconds, whatever the CPU's clock. */
export class EepromController implements Peripheral {
  /** The address being written, or -1. */
  writing = -1;
  /** Called as a write starts, and with -1 as it ends. */
  onActivity?: (address: number) => void;
  readonly #ready: Interrupt;
  readonly #done: Alarm;
  readonly #disable: Alarm;

  constructor(
    private readonly context: Context,
    private readonly eeprom: Cells,
    private readonly writeSeconds: number,
  ) {
    const { bus, interrupts, ioClock, realTime, chip: { eeprom: { EECR, vector } } } = context;
    this.#ready = interrupts.line(vector);
    this.#done = realTime.alarm(() => this.#finish());
    this.#disable = ioClock.alarm(() => bus.data[EECR] &= ~EEMPE);
    bus.protect(EECR, ~(EEPM | EERIE | EEMPE));
    bus.onWrite(EECR, (written, old) => this.#control(written, old));
    const addressBits = 2 ** Math.ceil(Math.log2(eeprom.bytes.length)) - 1;
    for (const high of [0, 1]) {
      const EEAR = EECR + 2 + high;
      bus.protect(EEAR, ~(addressBits >> 8 * high));
      bus.onWrite(EEAR, (_, old) => this.writing >= 0 && (bus.data[EEAR] = old));
    }
  }

  /** A write in progress outlasts a reset. */
  reset(): void {
    this.#disable.cancel();
    this.#update();
  }

  /** Leaves the cell that is being written, if any, with arbitrary bits. */
  cutPower(): void {
    if (this.writing < 0) return;
    this.eeprom.cutPower();
    this.#done.cancel();
    this.#finish();
  }

  #control(written: number, old: number): void {
    const { bus: { data }, cpu, chip: { eeprom: { EECR } } } = this.context;
    const address = (data[EECR + 2] | data[EECR + 3] << 8) % this.eeprom.bytes.length;
    if (written & ~old & EEMPE) this.#disable.after(ENABLE_CYCLES);
    if (this.writing >= 0) data[EECR] = data[EECR] & ~EEPM | old & EEPM;
    else if (written & EEPE && old & EEMPE) this.#write(address, data[EECR + 1], data[EECR] & EEPM);
    else if (written & EERE) {
      data[EECR + 1] = this.eeprom.bytes[address];
      cpu.stall(READ_STALL_CYCLES);
    }
    this.#update();
  }

  #write(address: number, value: number, mode: number): void {
    const { context: { cpu, realTime }, eeprom } = this;
    const seconds = this.writeSeconds * (mode === ERASE_ONLY || mode === WRITE_ONLY ? HALF_OPERATION : 1);
    this.context.activity.output();
    this.onActivity?.(this.writing = address);
    eeprom.startWrite(address, [value], mode === ERASE_ONLY ? "erase" : mode === WRITE_ONLY ? "clear" : "replace");
    this.#done.after(realTime.ticksIn(seconds));
    cpu.stall(WRITE_STALL_CYCLES);
  }

  #finish(): void {
    this.eeprom.finishWrite();
    this.onActivity?.(this.writing = -1);
    this.#update();
  }

  #update(): void {
    const { bus: { data }, chip: { eeprom: { EECR } } } = this.context;
    data[EECR] = this.writing >= 0 ? data[EECR] | EEPE : data[EECR] & ~EEPE;
    this.#ready.request((data[EECR] & (EERIE | EEPE)) === EERIE);
  }
}
