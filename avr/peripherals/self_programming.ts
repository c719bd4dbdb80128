import { ERASED } from "../../hal/mod.ts";
import { type Program, RAMPZ } from "../core/mod.ts";
import type { Alarm } from "../timeline.ts";
import type { Context, Peripheral } from "./context.ts";
import type { Interrupt } from "./interrupt.ts";

const SPMEN = 0x01;
const PGERS = 0x02;
const PGWRT = 0x04;
/** The ATtiny85 calls these RFLB and RSIG. */
const BLBSET = 0x08;
const SIGRD = 0x20;
/** No lock bit is programmed, and the RC oscillator's calibration is the middle of its range. */
const LOCK_BITS = 0xff;
const CALIBRATION = 0x80;
/** CTPB on the ATtiny85. Both empty the page buffer. */
const RWWSRE = 0x10;
const COMMAND = 0x3f;
const RWWSB = 0x40;
const SPMIE = 0x80;
const ENABLE_CYCLES = 4;
/** The longest that the datasheets give for erasing or writing a page. */
const PAGE_SECONDS = 4.5e-3;

/** SPM and SPMCSR. */
export class SelfProgramming implements Peripheral {
  /** Called as a page starts to be erased or written, and as that ends. */
  onActivity?: () => void;
  readonly #buffer: Uint8Array;
  readonly #ready?: Interrupt;
  readonly #disable: Alarm;
  readonly #done: Alarm;

  constructor(private readonly context: Context, private readonly program: Program) {
    const { bus, interrupts, ioClock, realTime, chip: { spm: { SPMCSR, pageBytes, vector } } } = context;
    this.#buffer = new Uint8Array(pageBytes);
    this.#ready = vector === undefined ? undefined : interrupts.line(vector);
    this.#disable = ioClock.alarm(() => this.#setCommand(0));
    this.#done = realTime.alarm(() => {
      this.#setCommand(0);
      this.onActivity?.();
    });
    bus.protect(SPMCSR, COMMAND | RWWSB);
    bus.onWrite(SPMCSR, (written, old) => {
      if (this.#done.isSet) return this.#setCommand(old & COMMAND);
      if (written & RWWSRE) this.#buffer.fill(ERASED);
      this.#setCommand(written & COMMAND);
      this.#disable.after(ENABLE_CYCLES + 1);
    });
  }

  get isWriting(): boolean {
    return this.#done.isSet;
  }

  reset(): void {
    this.program.row = undefined;
    this.#buffer.fill(ERASED);
    this.#disable.cancel();
    this.#done.cancel();
  }

  /** The SPM instruction. */
  execute(): void {
    const { bus: { data }, cpu, fuses, chip: { spm: { SPMCSR, pageBytes }, flashBytes }, warn } = this.context;
    const command = data[SPMCSR] & COMMAND;
    if ((command & SPMEN) === 0 || this.#done.isSet) return;
    if (2 * cpu.pc < (fuses.areGiven ? fuses.bootStart : this.#bootStart)) {
      return warn("SPM ran outside the boot section, where it does nothing.");
    }
    const address = (data[30] | data[31] << 8 | data[RAMPZ] << 16) & flashBytes - 2;
    const page = address - address % pageBytes;
    this.#disable.cancel();
    if (command === (SPMEN | PGERS)) return this.#program(page, new Uint8Array(pageBytes).fill(ERASED));
    if (command === (SPMEN | PGWRT)) {
      this.#program(page, this.#buffer.map((byte, index) => byte & this.program.flash[page + index]));
      return void this.#buffer.fill(ERASED);
    }
    if (command === SPMEN) this.#buffer.set(data.subarray(0, 2), address - page);
    data[SPMCSR] &= ~RWWSB;
    this.#setCommand(0);
  }

  /** On a chip without a boot section, SPM works anywhere and always halts the CPU. */
  get #bootStart(): number {
    const { flashBytes, spm: { bootBytes = flashBytes } } = this.context.chip;
    return flashBytes - bootBytes;
  }

  #program(page: number, bytes: Uint8Array): void {
    const { bus, cpu, realTime, chip, warn } = this.context;
    const ticks = realTime.ticksIn(PAGE_SECONDS);
    warn("The firmware writes to flash. The wear of flash is not counted.");
    this.program.write(page, bytes);
    this.#done.after(ticks);
    this.onActivity?.();
    this.context.activity.output();
    if (page < this.#bootStart) bus.data[chip.spm.SPMCSR] |= RWWSB;
    else cpu.stall(realTime.cyclesIn(ticks));
    // Translations of the old code must not run on.
    cpu.stopWithin(0);
  }

  #setCommand(command: number): void {
    const { bus: { data }, chip: { spm: { SPMCSR } } } = this.context;
    data[SPMCSR] = data[SPMCSR] & ~COMMAND | command;
    this.#ready?.request((data[SPMCSR] & (SPMIE | SPMEN)) === SPMIE);
    this.program.row = this.#rowOf(command);
    if (this.program.row) this.context.cpu.stopWithin(0);
  }

  /** What LPM reads in place of flash, just after a command. */
  #rowOf(command: number): Program["row"] {
    const { fuses: { bytes: [low, high, extended] }, chip: { signature: [first, second, third] } } = this.context;
    if (command === (BLBSET | SPMEN)) return (address) => [low, LOCK_BITS, extended, high][address & 3];
    if (command === (SIGRD | SPMEN)) return (address) => [first, CALIBRATION, second, ERASED, third][address] ?? ERASED;
    return undefined;
  }
}
