import type { SleepModeName, TimerSpec } from "../chips/mod.ts";
import { AsynchronousStatus } from "./asynchronous_status.ts";
import { ClockedCounter } from "./clocked_counter.ts";
import { type Context, freezeWith, type Peripheral } from "./context.ts";
import { Counter } from "./counter.ts";
import type { Pin } from "./gpio.ts";
import { InputCapture } from "./input_capture.ts";
import { Channel } from "./output_compare.ts";
import { Pll } from "./pll.ts";
import type { ClockSource } from "./prescaler.ts";
import { TimerFlag } from "./timer_flag.ts";
import { decodeMode, forceBits } from "./timer_modes.ts";
import { type Store, TimerValues } from "./timer_values.ts";

const TSM = 0x80;
const EXTERNAL_RISING = 7;

/** A timer's control registers, and the choice of its clock. */
export class Timer implements Peripheral {
  readonly inputCapture?: InputCapture;
  readonly #flags: TimerFlag[];
  readonly #counter: Counter;
  readonly #clocked: ClockedCounter;
  readonly #values: TimerValues;
  readonly #status?: AsynchronousStatus;
  readonly #pll?: Pll;
  readonly #clockPin?: Pin;
  /** TCCRxA and TCCRxB as the counter has them, which lags the registers while it runs from a crystal. */
  #controlA = 0;
  #controlB = 0;
  #clockSelect = 0;
  #sleepMode?: SleepModeName;

  constructor(private readonly context: Context, readonly spec: TimerSpec) {
    const { bus, interrupts, gpio } = context;
    const { TCNT, ASSR, highSpeed, clockPin } = spec;
    const channels = spec.compares.map((compare) => {
      const pins = [compare.pin, compare.invertedPin].flatMap((name) => name ? gpio.pin(name) : []);
      const channel = new Channel(new TimerFlag(interrupts.latch(compare)), pins[0], pins[1]);
      for (const pin of pins) pin.watchListeners.push(() => this.#clocked.change(() => channel.show()));
      return channel;
    });
    const overflow = new TimerFlag(interrupts.latch(spec.overflow));
    const capture = spec.capture && new TimerFlag(interrupts.latch(spec.capture));
    this.#flags = [overflow, ...capture ? [capture] : [], ...channels.map(({ flag }) => flag)];
    const counter = this.#counter = new Counter(spec.layout === "16-bit" ? 0xffff : 0xff, channels, overflow, capture);
    const clocked = this.#clocked = new ClockedCounter(context, counter, this.#flags);
    this.#pll = highSpeed && new Pll(context, highSpeed.PLLCSR);
    const status = this.#status = ASSR === undefined ? undefined : new AsynchronousStatus(context, ASSR, spec, clocked);
    this.#values = new TimerValues(bus, spec, counter, {
      onWrite: (address, store) => this.#wireLatch(address, store),
      count: () => (clocked.catchUp(), status?.staleCount ?? counter.count),
    });
    if (spec === context.chip.timers[0]) (clocked.ramp = bus.ramp).address = TCNT;
    bus.beforeWrite(spec.overflow.flag.address, () => clocked.catchUp());
    bus.onWrite(spec.overflow.flag.address, () => clocked.schedule());
    this.#wireControls();
    this.#freeze();
    this.#clockPin = clockPin === undefined ? undefined : this.#wireClockPin(gpio.pin(clockPin));
    this.inputCapture = capture && this.#wireCapture(gpio.pin(spec.capture!.pin), capture);
  }

  get isRunning(): boolean {
    return this.#clocked.prescaler.period !== Infinity;
  }

  get isAsynchronous(): boolean {
    return this.#clocked.prescaler.source === "crystal";
  }

  /** Whether it keeps the system oscillator running in the present sleep. */
  get needsOscillator(): boolean {
    return this.#clocked.prescaler.source === "oscillator" && this.isRunning;
  }

  /** Whether it works a pin that is an output. */
  get drivesPin(): boolean {
    const { gpio } = this.context;
    return this.isRunning &&
      this.#counter.channels.some(({ action }, n) => action !== "none" && gpio.pin(this.spec.compares[n].pin).isOutput);
  }

  /** Whether it will request an interrupt, as long as it has its clock. */
  get willInterrupt(): boolean {
    const { bus } = this.context;
    const isMasked = (flag: TimerFlag) =>
      this.#counter.channels.some((channel) => channel.flag === flag && channel.isMasked);
    const counts = this.isRunning || this.#clockSelect >= this.spec.dividers.length;
    return counts && this.#flags.some((flag) => bus.isSet(flag.interrupt.spec.enable) && !isMasked(flag));
  }

  /** Has the listener told of each match with OCRxA, until it is called with none. */
  followMatches(listener?: () => void): void {
    const [{ flag }] = this.#counter.channels;
    if (listener === flag.listener) return;
    this.#clocked.change(() => {
      flag.listener = listener;
      flag.isAwaited = true;
    });
  }

  reset(): void {
    this.#controlA = this.#controlB = 0;
    this.#sleepMode = undefined;
    const parts = [this.#values, ...this.#counter.channels, this.#status, this.#pll, this.inputCapture, ...this.#flags];
    for (const part of parts) part?.reset();
    this.#selectClock(true);
    this.#configure();
    this.#clocked.schedule();
  }

  onSleep(mode?: SleepModeName): void {
    const oldMode = this.#sleepMode;
    this.#sleepMode = mode;
    if (!this.#status) return;
    this.#status.onSleep(mode);
    if (this.#sourceIn(mode) !== this.#sourceIn(oldMode) && this.#clockSelect !== 0) {
      this.#clocked.change(() => this.#selectClock(false));
    }
  }

  #wireControls(): void {
    const { context: { bus, chip }, spec } = this;
    const { TCCRA, TCCRB, PRR, PSR, ASSR, highSpeed } = spec;
    const clocked = this.#clocked;
    this.#wireLatch(TCCRA, (value) => (this.#controlA = value, this.#configure()));
    this.#wireLatch(TCCRB, (value) => (this.#controlB = value, this.#configure()));
    // The PLL's ticks are counted in CPU cycles, whose length CLKPR changes.
    for (const address of [PRR.address, PSR.address, ASSR, highSpeed?.PLLCSR, highSpeed && chip.CLKPR]) {
      if (address === undefined) continue;
      const restart = address === PSR.address ? PSR.mask : 0;
      bus.onWrite(
        address,
        (written, old) => clocked.change(() => this.#selectClock(((written | old) & restart) !== 0)),
      );
    }
    const force = forceBits(spec);
    for (const mask of force.masks) bus.protect(force.address, mask);
    const strobes = force.masks.reduce((all, mask) => all | mask);
    bus.onWrite(force.address, (written) => {
      if ((written & strobes) === 0) return;
      this.#counter.channels.forEach((channel, index) => {
        if (written & force.masks[index] && !channel.isPwm) {
          clocked.change(() => channel.output(channel.levelAfter(false)));
        }
      });
    });
  }

  #freeze(): void {
    const { context, context: { chip: { timers } }, spec } = this;
    const { TCCRA, TCCRB, PRR, PSR, overflow: { flag, enable } } = spec;
    // The ATtiny85's timers share GTCCR, TIFR and TIMSK, which belong to neither.
    const sharesFlags = timers.some((other) => other !== spec && other.overflow.flag.address === flag.address);
    const registers = [TCCRA, TCCRB, ...this.#values.addresses, ...sharesFlags ? [] : [flag.address, enable.address]];
    const own = registers.filter((address) => address !== PSR.address);
    freezeWith(context, `Timer${timers.indexOf(spec)}`, PRR, own, () => this.isAsynchronous);
  }

  /** Gives a written byte to the counter: at once, or on the crystal's clock. */
  #wireLatch(address: number, latch: Store): void {
    const clocked = this.#clocked;
    this.context.bus.onWrite(address, (written) => {
      if (this.isAsynchronous) return this.#status!.write(address, latch, written);
      clocked.catchUp();
      if (latch(written) !== true) clocked.schedule();
    });
  }

  get #hasIoClock(): boolean {
    return this.#sleepMode === undefined && !this.context.bus.isSet(this.spec.PRR);
  }

  #wireClockPin(pin: Pin): Pin {
    // The edge is counted a cycle later, since the timer's own output may be what made it.
    const edge = this.context.ioClock.alarm(() => this.#clocked.change(() => this.#counter.tick()));
    pin.listeners.push((level) => {
      const isChosen = this.#clockSelect >= this.spec.dividers.length;
      if (isChosen && level === (this.#clockSelect === EXTERNAL_RISING) && this.#hasIoClock) edge.after(1);
    });
    return pin;
  }

  #wireCapture(pin: Pin, flag: TimerFlag): InputCapture {
    const counter = this.#counter;
    return new InputCapture(this.context, this.spec.TCCRB, pin, () => {
      if (!this.#hasIoClock || counter.waveform.top === "ICR") return;
      this.#clocked.catchUp();
      counter.icr = counter.count;
      flag.raise();
    });
  }

  #configure(): void {
    const counter = this.#counter;
    const { waveform, outputs, clockSelect } = decodeMode(this.spec, this.#controlA, this.#controlB);
    counter.waveform = waveform;
    if (!waveform.dualSlope) counter.direction = 1;
    this.#clockSelect = clockSelect;
    this.#selectClock(false);
    counter.channels.forEach((channel, index) => channel.connect(outputs[index]));
    if (clockSelect >= this.spec.dividers.length) this.#clockPin?.watch();
  }

  /** What would clock it in a sleep mode, or with none awake. Undefined if its crystal stops. */
  #sourceIn(mode?: SleepModeName): ClockSource | undefined {
    if (!this.#status) return "io";
    if (this.#status.usesCrystal) return mode === "power-down" || mode === "standby" ? undefined : "crystal";
    return mode === "power-save" || mode === "extended-standby" ? "oscillator" : "io";
  }

  #selectClock(restarts: boolean): void {
    const { context: { bus }, spec: { PSR, PRR, dividers } } = this;
    if ((bus.data[PSR.address] & TSM) === 0) bus.set(PSR, false);
    const source = this.#sourceIn(this.#sleepMode);
    const divider = dividers[this.#clockSelect] ?? 0;
    const isHeld = bus.isSet(PSR) && divider > 1;
    const isStopped = divider === 0 || isHeld || source === undefined || source !== "crystal" && bus.isSet(PRR);
    const period = isStopped ? Infinity : divider * (this.#pll?.periodCycles ?? 1);
    this.#clocked.prescaler.select(source ?? "crystal", period, restarts);
  }
}
