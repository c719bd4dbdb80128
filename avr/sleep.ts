import type { Board } from "../boards/mod.ts";
import type { SleepModeName } from "./chips/mod.ts";
import type { Context, Peripherals } from "./peripherals/mod.ts";
import type { Alarm } from "./timeline.ts";

/** The oscillator keeps running in the standby modes. */
const STANDBY_WAKE_CYCLES = 6;
/** The brown-out detector takes this long to work again, after a sleep with BODS. */
const BODS_WAKE_SECONDS = 60e-6;

export type CpuState = SleepModeName | "waking" | "running";

export interface SleepObserver {
  /** The CPU has just entered a state. */
  onState(state: CpuState): void;
}

/** Sleep and waking. Time passes from one alarm to the next in a single step. */
export class Sleep {
  /** Undefined while the CPU runs. */
  state?: SleepModeName | "waking";
  /** Whether BODS has turned the brown-out detector off for this sleep. */
  isBodOff = false;
  /** When the last sleep began. */
  sinceSeconds = 0;
  readonly #started: Alarm;
  /** Requests that cannot end a sleep deeper than ADC noise reduction. */
  readonly #shallowVectors: number[];

  constructor(
    private readonly context: Context,
    private readonly peripherals: Peripherals,
    private readonly board: Board,
    private readonly observer: SleepObserver,
  ) {
    const { eeprom, spm } = context.chip;
    this.#started = context.realTime.alarm(() => this.#resume());
    this.#shallowVectors = [eeprom.vector, spm.vector ?? eeprom.vector];
  }

  /** The SLEEP instruction. */
  enter(): void {
    const { bus, cpu, chip: { sleep: { SE, SM, modes } }, warn } = this.context;
    if (!bus.isSet(SE)) return;
    const mode = modes[(bus.data[SM.address] & SM.mask) / (SM.mask & -SM.mask)];
    if (mode === undefined) return warn("SLEEP ran with a reserved sleep mode, and was ignored.");
    cpu.stopWithin(0);
    this.sinceSeconds = this.context.realTime.seconds;
    // A request that is already there wakes the CPU before any clock has stopped.
    this.state = cpu.pending && cpu.I ? "idle" : mode;
    this.isBodOff = this.peripherals.control.isBodsActive && this.state !== "idle" && mode !== "adc-noise-reduction";
    if (this.state === "idle") this.peripherals.adc.onIdle();
    else this.peripherals.onSleep(mode);
    this.observer.onState(this.state);
  }

  reset(): void {
    this.state = undefined;
    this.#started.cancel();
    this.observer.onState("running");
  }

  /** Starts to wake if an interrupt asks for it. Otherwise sleeps for `ticks`, or until an alarm on the I/O clock. */
  pass(ticks: number): void {
    const { cpu, ioClock, realTime } = this.context;
    if (this.#shouldWake()) return this.#wake();
    if (this.state === "idle") {
      const cycles = Math.min(realTime.cyclesIn(ticks), Math.min(ioClock.next, cpu.nextBeat) - cpu.cycle);
      cpu.stall(cycles);
      cpu.idleCycles += cycles;
    } else realTime.pass(ticks);
  }

  #shouldWake(): boolean {
    const { state, context: { cpu, interrupts } } = this;
    if (!cpu.pending || !cpu.I || state === "waking") return false;
    return state === "idle" || state === "adc-noise-reduction" || interrupts.hasOtherThan(this.#shallowVectors);
  }

  /** The cycles for which the CPU is halted once it has its clock again. They equal the interrupt response time. */
  get #haltCycles(): number {
    return this.context.chip.pcBytes + 2;
  }

  #wake(): void {
    const { state, context: { fuses, realTime } } = this;
    if (state === "idle" || state === "adc-noise-reduction") return this.#resume();
    const waitsForBod = this.isBodOff && fuses.brownOutVolts !== undefined;
    this.#started.after(Math.max(this.#startUpTicks, waitsForBod ? realTime.ticksIn(BODS_WAKE_SECONDS) : 0));
    this.observer.onState(this.state = "waking");
  }

  /** A board gives its whole time to wake, and fuses that of the oscillator. */
  get #startUpTicks(): number {
    const { state, board: { sleepModes, clockHz }, context: { fuses, realTime } } = this;
    const keepsOscillator = state === "standby" || state === "extended-standby" ||
      state === "power-save" && this.peripherals.timers[2].needsOscillator;
    if (keepsOscillator) return STANDBY_WAKE_CYCLES;
    if (fuses.areGiven) return fuses.startUp.cycles + realTime.ticksIn(fuses.startUp.seconds);
    const figures = state === "power-save" && sleepModes[state] || sleepModes["power-down"];
    return Math.round((figures?.wakeSeconds ?? 0) * clockHz) - this.#haltCycles;
  }

  #resume(): void {
    if (this.state !== "idle") this.peripherals.onSleep();
    this.state = undefined;
    this.observer.onState("running");
    this.context.cpu.stall(this.#haltCycles);
  }
}
