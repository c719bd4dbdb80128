// The voltages on the analog pins, for the ADC and the comparator.

import type { Alarm } from "../timeline.ts";
import type { Context } from "./context.ts";
import type { Pin } from "./gpio.ts";

export const BANDGAP_VOLTS = 1.1;
export const FULL_SCALE = 1024;

/** A raw result of the ADC, or a voltage. With `at`, it holds from that second on. */
export interface AnalogReading {
  value: number;
  isVolts: boolean;
  at?: number;
}

/**
 * By the number of an ADC channel, or by `AIN0`, `AIN1` or `AREF`. Either each conversion takes the next reading, or
 * they have times. The last one holds.
 */
export type AnalogReadings = Readonly<Record<string, readonly AnalogReading[]>>;

/** One analog pin, or the temperature sensor. */
export class AnalogInput {
  /** The reading that the next conversion takes. */
  position = 0;
  readonly isTimed: boolean;
  readonly #pin?: Pin;

  constructor(
    private readonly context: Context,
    readonly pinName: string | undefined,
    readonly readings: readonly AnalogReading[],
  ) {
    this.isTimed = readings.some(({ at }) => at !== undefined);
    this.#pin = pinName === undefined ? undefined : context.gpio.pins.get(pinName);
  }

  get reading(): AnalogReading | undefined {
    return this.position < this.readings.length ? this.readings[this.position] : undefined;
  }

  get hasPart(): boolean {
    return this.pinName !== undefined && this.context.node.wiring.isWired(this.pinName);
  }

  /** What was given for it, or else what a part, a driver or a pull-up makes it. Undefined if it floats. */
  get volts(): number | undefined {
    const { reading, pinName, context: { rail, node } } = this;
    if (reading) return reading.isVolts ? reading.value : reading.value / FULL_SCALE * rail.volts;
    if (pinName === undefined) return undefined;
    const pin = this.#pin;
    pin?.watch();
    const fromPart = pin?.heldLevel === undefined ? node.wiring.voltsOn(pinName) : undefined;
    return fromPart ?? (pin === undefined || pin.isUnconnected ? undefined : pin.level ? rail.volts : 0);
  }

  /** Moves past so many conversions. */
  use(conversions: number): void {
    if (!this.isTimed) this.position = Math.min(this.position + conversions, Math.max(0, this.readings.length - 1));
  }
}

/** Every analog input of the chip. */
export class AnalogInputs {
  /** By the number of the ADC's channel. */
  readonly channels: AnalogInput[];
  readonly AIN0: AnalogInput;
  readonly AIN1: AnalogInput;
  readonly AREF: AnalogInput;
  /** Told just before a timed reading takes over, and just after. */
  beforeChange?: () => void;
  onChange?: () => void;
  readonly #all: AnalogInput[] = [];
  readonly #alarm: Alarm;
  #offsetSeconds = 0;

  constructor(private readonly context: Context, given: AnalogReadings) {
    const { adc, comparator } = context.chip;
    const pins = {
      ...adc.channels.map(({ pin }) => pin),
      AIN0: comparator.AIN0,
      AIN1: comparator.AIN1,
      AREF: adc.AREF,
    };
    const input = (name: string | number, pin?: string) => {
      // On the ATtiny85 one pin is both AIN0 and AREF.
      const alias = Object.entries(pins).find(([other, its]) => pin !== undefined && its === pin && given[other]);
      return this.#all[this.#all.length] = new AnalogInput(context, pin, given[alias?.[0] ?? name] ?? []);
    };
    this.channels = adc.channels.map(({ pin }, channel) => input(channel, pin));
    this.AIN0 = input("AIN0", pins.AIN0);
    this.AIN1 = input("AIN1", pins.AIN1);
    this.AREF = input("AREF", pins.AREF);
    this.#alarm = context.realTime.alarm(() => {
      this.beforeChange?.();
      this.#play();
      this.onChange?.();
    });
    this.#play();
  }

  get positions(): number[] {
    return this.#all.map(({ position }) => position);
  }

  /** Goes to where another machine's inputs were at a time. */
  seek(seconds: number, positions: readonly number[]): void {
    this.#offsetSeconds = this.context.realTime.seconds - seconds;
    this.#all.forEach((input, index) => input.position = positions[index]);
    this.#play();
  }

  #play(): void {
    const { realTime } = this.context;
    let next = Infinity;
    for (const input of this.#all.filter(({ isTimed }) => isTimed)) {
      const due = () => realTime.tickAt((input.readings[input.position + 1]?.at ?? Infinity) + this.#offsetSeconds);
      while (due() <= realTime.now()) input.position++;
      next = Math.min(next, due());
    }
    this.#alarm.at(next);
  }
}
