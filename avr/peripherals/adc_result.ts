// What a conversion gives, for each setting of the ADC's multiplexer and reference.

import type { AdcInput } from "../chips/mod.ts";
import { type AnalogInput, type AnalogInputs, BANDGAP_VOLTS, FULL_SCALE } from "./analog_inputs.ts";
import type { Context } from "./context.ts";

const BIN = 0x80;
const IPR = 0x20;

/** ADMUX, with ADCSRB as its high byte. A conversion keeps the setting that it began with. */
export type AdcSetting = number;

export class AdcResults {
  /** Inputs that have been warned of. A sketch may convert too often to build the text each time. */
  readonly #warnedOf = new Set<AnalogInput | undefined>();

  constructor(private readonly context: Context, private readonly inputs: AnalogInputs) {}

  /** The MUX bits of a setting. */
  muxOf(setting: AdcSetting): number {
    const { muxMask, MUX5 } = this.context.chip.adc;
    return setting & muxMask | (MUX5 !== undefined && setting >> 8 & MUX5.mask ? 32 : 0);
  }

  referenceOf(setting: AdcSetting): "supply" | "AREF" | number | undefined {
    const { references, REFS2 = 0 } = this.context.chip.adc;
    return references[setting >> 6 & 3 | (setting & REFS2 ? 4 : 0)];
  }

  readsPart(setting: AdcSetting): boolean {
    const { channels, AREF } = this.inputs;
    const source: AdcInput | undefined = this.context.chip.adc.inputs[this.muxOf(setting)];
    const read = typeof source === "object" ? [source.plus, source.minus] : typeof source === "number" ? [source] : [];
    return AREF.hasPart || read.some((channel) => channels[channel].hasPart);
  }

  /** The result of the last of so many conversions with one setting. */
  convert(setting: AdcSetting, count: number): number {
    const source: AdcInput | undefined = this.context.chip.adc.inputs[this.muxOf(setting)];
    if (typeof source === "object") return this.#difference(source, setting, count);
    if (typeof source !== "number") return this.#scaled(this.#internalVolts(source), setting, FULL_SCALE, 0);
    const input = this.inputs.channels[source];
    input.use(count - 1);
    const { reading } = input;
    const result = reading?.isVolts === false
      ? reading.value
      : this.#scaled(this.#volts(input), setting, FULL_SCALE, 0);
    input.use(1);
    return result;
  }

  #difference({ plus, minus, gain }: Exclude<AdcInput, string | number>, setting: AdcSetting, count: number): number {
    const { hasPolarityBits } = this.context.chip.adc;
    const pair = plus === minus ? [] : [this.inputs.channels[plus], this.inputs.channels[minus]];
    const [high = 0, low = 0] = pair.map((input) => {
      input.use(count - 1);
      const volts = this.#volts(input);
      input.use(1);
      return volts;
    });
    const volts = (hasPolarityBits && setting >> 8 & IPR ? low - high : high - low) * gain;
    if (hasPolarityBits && (setting >> 8 & BIN) === 0) return this.#scaled(volts, setting, FULL_SCALE, 0);
    return this.#scaled(volts, setting, FULL_SCALE / 2, -FULL_SCALE / 2) & FULL_SCALE - 1;
  }

  #scaled(volts: number, setting: AdcSetting, steps: number, lowest: number): number {
    if (volts === 0) return 0;
    // The allowance keeps a voltage that lies on a step, but is not exact in binary, on that step.
    const result = Math.floor(volts * steps / this.#referenceVolts(setting) + 1e-9);
    return Math.max(lowest, Math.min(steps - 1, result));
  }

  #referenceVolts(setting: AdcSetting): number {
    const { context: { rail }, inputs: { AREF } } = this;
    const reference = this.referenceOf(setting);
    if (typeof reference === "number") return Math.min(reference, rail.volts);
    const volts = reference === "supply" ? rail.volts : reference && AREF.volts;
    if (volts === undefined && this.#isNews(AREF)) {
      this.context.warn(
        reference === "AREF"
          ? "The ADC's reference is the AREF pin, which is taken to be at the supply. Give it with --analog AREF=3.3V."
          : "The ADC's REFS bits have a reserved value, which is taken to choose the supply.",
      );
    }
    return volts ?? rail.volts;
  }

  #internalVolts(source?: "bandgap" | "ground"): number {
    if (source === undefined && this.#isNews(undefined)) {
      this.context.warn("The ADC converted with a reserved value of its MUX bits, which reads 0.");
    }
    return source === "bandgap" ? BANDGAP_VOLTS : 0;
  }

  #volts(input: AnalogInput): number {
    const { volts } = input;
    if (volts !== undefined) return volts;
    const { chip: { adc: { sensorVolts = 0 } }, warn } = this.context;
    const isSensor = input.pinName === undefined;
    if (this.#isNews(input)) {
      const channel = this.inputs.channels.indexOf(input);
      const reads = isSensor ? "is the temperature sensor, and reads its typical value at 25 °C" : "reads 0";
      warn(`ADC channel ${channel} ${reads}. Give it readings with --analog ${channel}=VALUES.`);
    }
    return isSensor ? sensorVolts : 0;
  }

  #isNews(subject?: AnalogInput): boolean {
    if (this.#warnedOf.has(subject)) return false;
    this.#warnedOf.add(subject);
    return true;
  }
}
