import { bit, type SleepModeName } from "../chips/mod.ts";
import type { Alarm, RealTime } from "../timeline.ts";
import { AdcResults, type AdcSetting } from "./adc_result.ts";
import { AdcTrigger } from "./adc_trigger.ts";
import type { AnalogInputs } from "./analog_inputs.ts";
import { type Context, freezeWith, type Peripheral } from "./context.ts";
import { type FlagInterrupt, TAKING } from "./interrupt.ts";

const ADEN = 0x80;
const ADSC = 0x40;
const ADATE = 0x20;
const ADIE = 0x08;
const ADPS = 0x07;
const ADLAR = 0x20;
const FIRST_CONVERSION_CLOCKS = 25;
const CONVERSION_CLOCKS = 13;
const TRIGGERED_CLOCKS = 13.5;
/** A trigger takes so many CPU cycles to be synchronised. */
const TRIGGER_CYCLES = 3;
/** After so many, it is likely to be left running free. */
const STEADY_CONVERSIONS = 3;

/**
 * The analog to digital converter. It is timed in real time, since it also runs while the I/O clock is stopped. Running
 * free, it coasts where it can: it sets no alarms, and catches up when something looks at it. Its flag is then either
 * left set, or raised by a metronome.
 */
export class Adc implements Peripheral {
  private readonly context: Context;
  readonly #data: Uint8Array;
  readonly #realTime: RealTime;
  readonly #ADCSRA: number;
  readonly #results: AdcResults;
  readonly #trigger: AdcTrigger;
  readonly #complete: FlagInterrupt;
  readonly #done: Alarm;
  #setting: AdcSetting = 0;
  /** When the last conversion began, which is an edge of the ADC's clock. */
  #edgeTick = 0;
  /** While it coasts, when the conversion under way ends. */
  #coastingUntil = Infinity;
  /** Those that it has run free since anything changed. */
  #steadyConversions = 0;
  #isFirst = true;
  #isAsleep = false;
  /** Reading ADCL keeps both result registers until ADCH is read. */
  #isLocked = false;
  #result = 0;

  /** Every interrupt that can trigger it must have been made. */
  constructor(context: Context, inputs: AnalogInputs) {
    this.context = context;
    const { bus, interrupts, realTime, chip: { CLKPR, adc: { ADCL, ADCSRA, ADCSRB, ADMUX, PRR, vector } } } = context;
    this.#data = bus.data;
    this.#realTime = realTime;
    this.#ADCSRA = ADCSRA;
    this.#results = new AdcResults(context, inputs);
    this.#done = realTime.alarm((due) => this.#finish(due));
    this.#complete = interrupts.latch({ vector, flag: bit(ADCSRA, 4), enable: bit(ADCSRA, 3) });
    this.#complete.onTaken = () => {
      this.#stopCoasting();
      this.#complete.flag(false);
    };
    inputs.beforeChange = () => this.catchUp();
    realTime.onShift.push((ticks) => {
      this.#edgeTick -= ticks;
      this.#coastingUntil -= ticks;
    });
    bus.protect(ADCSRA, ADSC);
    freezeWith(context, "the ADC", PRR, [ADCSRA, ADMUX]);
    for (const address of [ADCSRA, ADCSRB, ADMUX, PRR.address, CLKPR]) {
      bus.beforeWrite(address, () => this.#stopCoasting());
    }
    bus.onWrite(ADCSRA, (written, old) => this.#control(written, old));
    for (const address of [ADCSRB, ADMUX]) bus.onWrite(address, () => this.#select());
    bus.onWrite(PRR.address, () => this.#done.hold(!this.#hasClock));
    this.#trigger = new AdcTrigger(context, () => this.#onTrigger());
    for (const high of [0, 1]) {
      const peek = () => (this.catchUp(), this.#result << (bus.data[ADMUX] & ADLAR ? 6 : 0) >> 8 * high & 0xff);
      bus.protect(ADCL + high);
      bus.onRead(ADCL + high, () => {
        const byte = peek();
        this.#isLocked = high === 0;
        return byte;
      }, peek);
    }
  }

  get isEnabled(): boolean {
    return (this.#data[this.#ADCSRA] & ADEN) !== 0;
  }

  reset(): void {
    this.#stopRepeating();
    this.#done.cancel();
    this.#coastingUntil = Infinity;
    this.#isFirst = true;
    this.#isLocked = this.#isAsleep = false;
    this.#result = 0;
    this.#trigger.reset();
  }

  onSleep(mode?: SleepModeName): void {
    this.#isAsleep = mode !== undefined && mode !== "adc-noise-reduction";
    if (!this.isEnabled) return;
    this.#stopCoasting();
    if (mode === "adc-noise-reduction") this.#request();
    this.#done.hold(!this.#hasClock);
  }

  /** The noise canceller also works in idle sleep, for a single conversion whose interrupt is on. */
  onIdle(): void {
    if ((this.#data[this.#ADCSRA] & (ADEN | ADATE | ADIE)) === (ADEN | ADIE)) this.#request();
  }

  /** Does the conversions that have ended while it coasted. */
  catchUp(): void {
    if (this.#coastingUntil === Infinity) return;
    const lateTicks = this.#realTime.now() - this.#coastingUntil;
    if (lateTicks < 0) return;
    const ticks = CONVERSION_CLOCKS * this.#clockTicks;
    const count = Math.floor(lateTicks / ticks) + 1;
    // Converting may look at a pin, which may bring it here again.
    this.#coastingUntil += count * ticks;
    this.#convert(count);
  }

  get #hasClock(): boolean {
    return !this.#isAsleep && !this.context.bus.isSet(this.context.chip.adc.PRR);
  }

  /** The period of its clock. */
  get #clockTicks(): number {
    return Math.max(2, 1 << (this.#data[this.#ADCSRA] & ADPS)) * this.#realTime.divider;
  }

  get #settingNow(): AdcSetting {
    const { ADMUX, ADCSRB } = this.context.chip.adc;
    return this.#data[ADCSRB] << 8 | this.#data[ADMUX];
  }

  #control(written: number, old: number): void {
    if (!this.isEnabled) {
      this.#data[this.#ADCSRA] &= ~ADSC;
      this.#done.cancel();
      this.#isFirst = true;
      return;
    }
    if ((old & ADEN) === 0) this.#edgeTick = this.#realTime.now();
    if (written & ADSC) this.#request();
  }

  /** The setting can still change until the edge on which the conversion begins. */
  #select(): void {
    if (this.#done.isSet && this.#realTime.now() < this.#edgeTick) this.#setting = this.#settingNow;
  }

  /** A conversion begins on the next edge of the ADC's clock. */
  #request(): void {
    if (this.#done.isSet) return;
    const period = this.#clockTicks;
    const periods = Math.ceil((this.#realTime.now() - this.#edgeTick) / period);
    this.#begin(this.#edgeTick + periods * period, CONVERSION_CLOCKS);
    this.#done.hold(!this.#hasClock);
  }

  #onTrigger(): void {
    const realTime = this.#realTime;
    if ((this.#data[this.#ADCSRA] & (ADEN | ADSC | ADATE)) !== (ADEN | ADATE) || !this.#hasClock) return;
    this.#begin(realTime.now() + TRIGGER_CYCLES * realTime.divider, TRIGGERED_CLOCKS);
  }

  #begin(tick: number, clocks: number): void {
    const results = this.#results;
    const setting = this.#settingNow;
    const isExtended = this.#isFirst || setting !== this.#setting && this.context.chip.adc.restartsOnNewReference &&
        results.referenceOf(setting) !== results.referenceOf(this.#setting);
    this.#isFirst = false;
    this.#setting = setting;
    this.#edgeTick = tick;
    this.#data[this.#ADCSRA] |= ADSC;
    this.#done.at(tick + (isExtended ? FIRST_CONVERSION_CLOCKS : clocks) * this.#clockTicks);
  }

  #finish(due: number): void {
    const wasFlagged = this.#complete.isFlagged;
    this.#convert(1);
    this.#complete.flag(true);
    if ((this.#data[this.#ADCSRA] & ADATE) === 0 || !this.#trigger.isFreeRunning) {
      this.#data[this.#ADCSRA] &= ~ADSC;
      return;
    }
    this.#begin(due, CONVERSION_CLOCKS);
    if (wasFlagged) this.#complete.taking = TAKING.callsOwner;
    else if (++this.#steadyConversions >= STEADY_CONVERSIONS && this.#canRepeat) this.#repeat();
    else return;
    this.#coastingUntil = this.#done.due;
    this.#done.cancel();
  }

  /** A part's voltage may change at any time, and nobody is told of it. */
  get #canRepeat(): boolean {
    return this.#complete.canRepeat && !this.#results.readsPart(this.#setting);
  }

  #repeat(): void {
    const { cpu, gpio, realTime } = this.context;
    const firstCycle = cpu.cycle + realTime.cyclesIn(this.#done.due - realTime.now());
    this.#complete.repeat(firstCycle, realTime.cyclesIn(CONVERSION_CLOCKS * this.#clockTicks));
    gpio.beforeChange = () => this.catchUp();
  }

  #stopRepeating(): void {
    this.#steadyConversions = 0;
    this.#complete.stopRepeating();
    this.#complete.taking = TAKING.clearsFlag;
    this.context.gpio.beforeChange = undefined;
  }

  #convert(count: number): void {
    const result = this.#results.convert(this.#setting, count);
    if (!this.#isLocked) this.#result = result;
  }

  #stopCoasting(): void {
    this.#stopRepeating();
    if (this.#coastingUntil === Infinity) return;
    this.catchUp();
    this.#done.at(this.#coastingUntil);
    this.#coastingUntil = Infinity;
  }
}
