import type { Cells } from "../../hal/mod.ts";
import type { SleepModeName } from "../chips/mod.ts";
import type { Program } from "../core/mod.ts";
import { Adc } from "./adc.ts";
import { AnalogInputs, type AnalogReadings } from "./analog_inputs.ts";
import { ClockPrescaler } from "./clock_prescaler.ts";
import { Comparator } from "./comparator.ts";
import { type Context, notModelled, type Peripheral } from "./context.ts";
import { EepromController } from "./eeprom_controller.ts";
import { McuControl } from "./mcu_control.ts";
import { PinInterrupts } from "./pin_interrupts.ts";
import { SelfProgramming } from "./self_programming.ts";
import { SerialPin, type SerialPinSpec } from "./serial_pin.ts";
import { SerialScript, type TimedInput } from "./serial_script.ts";
import { Spi } from "./spi.ts";
import { Timer } from "./timer.ts";
import { Twi } from "./twi.ts";
import { type SerialLine, Usart } from "./usart.ts";
import { Usi } from "./usi.ts";
import { Watchdog } from "./watchdog.ts";

export const PORF = 0x01;
/** PORF, EXTRF, BORF, WDRF and JTRF. */
const RESET_FLAGS = 0x1f;

/** What the outside world gives the peripherals, and takes from them. */
export interface PeripheralOptions {
  serialIn?: Uint8Array;
  serialAt?: readonly TimedInput[];
  serialPin?: SerialPinSpec;
  analog?: AnalogReadings;
  onSerial?(byte: number): void;
}

/** What the peripherals reach beyond their registers. */
export interface Wiring {
  program: Program;
  eeprom: Cells;
  /** An erase and a write. */
  eepromWriteSeconds: number;
  onWatchdogReset(): void;
  divideClock(divider: number): void;
}

/** How far the outside world's inputs have got. A sweep's machine takes them up from there. */
export interface InputPlace {
  seconds: number;
  serialPosition: number;
  analogPositions: number[];
}

/** Every peripheral that the chip declares. */
export class Peripherals {
  readonly timers: Timer[];
  readonly usarts: Usart[];
  readonly twi?: Twi;
  readonly adc: Adc;
  readonly comparator: Comparator;
  readonly eeprom: EepromController;
  readonly watchdog: Watchdog;
  readonly control: McuControl;
  readonly selfProgramming: SelfProgramming;
  readonly #serial: SerialLine;
  readonly #serialScript?: SerialScript;
  readonly #serialPin?: SerialPin;
  readonly #analog: AnalogInputs;
  readonly #all: Peripheral[];
  readonly #sleepers: Peripheral[];

  constructor(private readonly context: Context, wiring: Wiring, options: PeripheralOptions) {
    const { chip, bus, gpio, realTime, fuses, warn } = context;
    const { serialIn = new Uint8Array(), serialAt = [], serialPin, onSerial = () => {} } = options;
    this.#serial = { input: { bytes: serialIn, position: 0 }, receive: onSerial };
    const unconnected = (n: number): SerialLine => ({
      input: { bytes: new Uint8Array(), position: 0 },
      receive: () => warn(`Nothing is attached to USART${n}. Only the output of USART0 is shown and judged.`),
    });
    const analog = this.#analog = new AnalogInputs(context, options.analog ?? {});
    this.#all = [
      new ClockPrescaler(context, wiring.divideClock),
      this.control = new McuControl(context, fuses.bootStart),
      ...this.timers = chip.timers.map((spec) => new Timer(context, spec)),
      new PinInterrupts(context, gpio),
      ...this.usarts = chip.usarts.map((spec, n) => new Usart(context, spec, n === 0 ? this.#serial : unconnected(n))),
      ...chip.spi ? [new Spi(context, chip.spi)] : [],
      ...chip.twi ? [this.twi = new Twi(context, chip.twi)] : [],
      ...chip.usi ? [new Usi(context, chip.usi, this.timers[0])] : [],
      this.comparator = new Comparator(context, analog, this.timers[1].inputCapture),
      this.adc = new Adc(context, analog),
      this.eeprom = new EepromController(context, wiring.eeprom, wiring.eepromWriteSeconds),
      this.watchdog = new Watchdog(context, wiring.onWatchdogReset),
      this.selfProgramming = new SelfProgramming(context, wiring.program),
    ];
    this.#sleepers = this.#all.filter((peripheral) => peripheral.onSleep);
    this.#serialPin = serialPin && new SerialPin(context, serialPin, onSerial);
    if (serialAt.length > 0) {
      this.#serialScript = new SerialScript(serialAt, this.usarts[0].receiver, gpio.pin(chip.usarts[0].RXD), realTime);
    }
    // Firmware can clear a reset flag, but not set one.
    bus.onWrite(chip.MCUSR, (_, old) => bus.data[chip.MCUSR] &= old & RESET_FLAGS);
    for (const [address, mask] of Object.entries(chip.reserved)) bus.protect(Number(address), mask);
    for (const { address, mask, name } of chip.unmodelled) {
      bus.onWrite(address, (written) => written & mask && warn(notModelled(name)));
    }
  }

  /** Whether the hardware has nothing left to do. */
  get isAtRest(): boolean {
    return !this.watchdog.willReset && this.eeprom.writing < 0;
  }

  get inputPlace(): InputPlace {
    this.adc.catchUp();
    const { seconds } = this.context.realTime;
    return { seconds, serialPosition: this.#serial.input.position, analogPositions: this.#analog.positions };
  }

  set inputPlace({ seconds, serialPosition, analogPositions }: InputPlace) {
    this.#serial.input.position = serialPosition;
    this.#serialScript?.seek(seconds);
    this.#analog.seek(seconds, analogPositions);
  }

  /** The firmware has halted, exited or failed. Its last bytes may finish. */
  drainSerial(hasIoClock: boolean): void {
    for (const usart of this.usarts) usart.finish(hasIoClock);
    this.#serialPin?.finish();
  }

  /** The power has gone, and with it whatever was on its way. */
  cutPower(): void {
    this.eeprom.cutPower();
    for (const { transmitter } of this.usarts) transmitter.discard();
  }

  /** Gives every I/O register its initial value, and MCUSR these flags. */
  reset(resetFlags: number): void {
    const { bus: { data }, chip, interrupts } = this.context;
    // What is due belongs to the time before the reset.
    interrupts.metronomes.fireDue();
    this.adc.catchUp();
    data.fill(0, 32, chip.ramStart);
    this.context.gpio.reset();
    // Pins that have just changed must leave no flag behind.
    for (const { flag } of [...chip.externalInterrupts, ...chip.pinChanges]) data[flag.address] = 0;
    data[chip.MCUSR] = resetFlags;
    interrupts.reset();
    for (const peripheral of this.#all) peripheral.reset();
  }

  onSleep(mode?: SleepModeName): void {
    for (const peripheral of this.#sleepers) peripheral.onSleep?.(mode);
  }
}
