import { bit, type SleepModeName } from "../chips/mod.ts";
import { type AnalogInput, type AnalogInputs, BANDGAP_VOLTS } from "./analog_inputs.ts";
import type { Context, Peripheral } from "./context.ts";
import type { InputCapture } from "./input_capture.ts";
import type { FlagInterrupt } from "./interrupt.ts";

const ACD = 0x80;
const ACBG = 0x40;
const ACO = 0x20;
const ACIE = 0x08;
const ACIC = 0x04;
const ACIS = 0x03;
const ON_TOGGLE = 0;
const ON_FALL = 2;
const ON_RISE = 3;
const ACME = 0x40;
const ADEN = 0x80;
const ADTS = 0x07;
const COMPARATOR_TRIGGER = 1;

/** The analog comparator. It is on after a reset, but follows its pins only once firmware could notice. */
export class Comparator implements Peripheral {
  readonly #interrupt: FlagInterrupt;
  readonly #followed = new Set<AnalogInput>();
  #isUsed = false;
  #hasIoClock = true;

  /** `capture` is Timer1's. */
  constructor(
    private readonly context: Context,
    private readonly inputs: AnalogInputs,
    private readonly capture?: InputCapture,
  ) {
    const { bus, interrupts, chip: { adc: { ADCSRA, ADCSRB, ADMUX, PRR }, comparator: { ACSR, vector } } } = context;
    this.#interrupt = interrupts.latch({ vector, flag: bit(ACSR, 4), enable: bit(ACSR, 3) });
    inputs.onChange = () => this.#compare();
    bus.protect(ACSR, ACO);
    bus.onFirstRead(ACSR, () => this.#use());
    bus.beforeWrite(ACSR, () => this.#use());
    bus.onWrite(ADCSRB, (written) => (written & ADTS) === COMPARATOR_TRIGGER && this.#use());
    for (const address of [ACSR, ADCSRB]) bus.onWrite(address, () => this.#compare());
    for (const address of [ADCSRA, ADMUX, PRR.address]) {
      bus.onWrite(address, () => bus.data[ADCSRB] & ACME && this.#compare());
    }
  }

  /** Whether ACD leaves it on. Sleep deeper than ADC noise reduction turns it off anyway. */
  get isOn(): boolean {
    return (this.#bits & ACD) === 0;
  }

  get usesBandgap(): boolean {
    return (this.#bits & ACBG) !== 0;
  }

  reset(): void {
    this.#hasIoClock = true;
    this.#interrupt.flag(false);
    if (this.#isUsed) this.#show(this.#output());
  }

  onSleep(mode?: SleepModeName): void {
    this.#hasIoClock = mode === undefined;
    this.#compare();
  }

  get #bits(): number {
    return this.context.bus.data[this.context.chip.comparator.ACSR];
  }

  #use(): void {
    if (this.#isUsed) return;
    this.#isUsed = true;
    this.#show(this.#output());
  }

  /** The output passes through a synchroniser, so nothing sees it change while the I/O clock is stopped. */
  #compare(): void {
    if (!this.#isUsed || !this.#hasIoClock) return;
    const output = this.#output();
    const bits = this.#bits;
    this.#show(output);
    this.capture?.follow(bits & ACIC ? output : undefined);
    if (output === ((bits & ACO) !== 0)) return;
    const sense = bits & ACIS;
    if (sense === ON_TOGGLE || sense === (output ? ON_RISE : ON_FALL)) this.#interrupt.flag(true);
  }

  #show(output: boolean): void {
    this.context.bus.set({ address: this.context.chip.comparator.ACSR, mask: ACO }, output);
  }

  #output(): boolean {
    if (!this.isOn) return false;
    return (this.usesBandgap ? BANDGAP_VOLTS : this.#volts(this.inputs.AIN0)) > this.#volts(this.#negativeInput);
  }

  get #negativeInput(): AnalogInput {
    const { inputs, context: { bus, chip: { adc: { ADCSRA, ADCSRB, ADMUX, MUX5, PRR }, comparator } } } = this;
    const { data } = bus;
    if ((data[ADCSRB] & ACME) === 0 || data[ADCSRA] & ADEN || bus.isSet(PRR)) return inputs.AIN1;
    return inputs.channels[data[ADMUX] & comparator.muxMask | (MUX5 && bus.isSet(MUX5) ? 8 : 0)];
  }

  #volts(input: AnalogInput): number {
    const { inputs, context: { gpio, warn } } = this;
    if (!this.#followed.has(input)) {
      this.#followed.add(input);
      const pin = gpio.pins.get(input.pinName!);
      pin?.watch();
      pin?.onDrive(() => this.#compare());
    }
    const { volts } = input;
    if (volts === undefined && this.#bits & (ACIE | ACIC)) {
      const name = input === inputs.AIN0 ? "AIN0" : input === inputs.AIN1 ? "AIN1" : inputs.channels.indexOf(input);
      warn(
        `The comparator's input on ${input.pinName} floats, and is taken as 0 V. Give it with --analog ${name}=1.5V.`,
      );
    }
    return volts ?? 0;
  }
}
