import type { Cpu } from "./core/mod.ts";

/** Oscillator ticks are counted from an epoch that moves up this often, so that they stay exact for any length of run. */
export const EPOCH_TICKS = 2 ** 36;

/** Something that a peripheral will do at a time on one clock. */
export class Alarm {
  readonly clock: TimeBase;
  readonly rank: number;
  readonly fire: (due: number) => void;
  /** Infinity while it is not set. */
  due = Infinity;
  /** Whether it only keeps time, as a timer's does. Any other ends some work, or brings something from outside. */
  isRoutine = false;
  /** The next in its clock's list. */
  later?: Alarm;
  #remaining = Infinity;

  /**
   * Of two that are due together, the lower `rank` goes first. `fire` is given the time that was due, which may have
   * passed during an instruction.
   */
  constructor(clock: TimeBase, rank: number, fire: (due: number) => void) {
    this.clock = clock;
    this.rank = rank;
    this.fire = fire;
  }

  get isSet(): boolean {
    return this.due !== Infinity || this.#remaining !== Infinity;
  }

  at(due: number): void {
    this.#remaining = Infinity;
    this.clock.move(this, due);
  }

  after(delay: number): void {
    this.at(this.clock.now() + delay);
  }

  cancel(): void {
    this.at(Infinity);
  }

  /** Stops the countdown while its owner has no clock, and starts it again. */
  hold(isHeld: boolean): void {
    if (isHeld && this.due !== Infinity) {
      this.#remaining = this.due - this.clock.now();
      this.clock.move(this, Infinity);
    } else if (!isHeld && this.#remaining !== Infinity) this.after(this.#remaining);
  }
}

/** A clock, and the alarms that are set on it. */
export abstract class TimeBase {
  protected readonly cpu: Cpu;
  /** When the first alarm is due. */
  next = Infinity;
  /** The alarms that are set, which are seldom more than three, as a list in order of time. */
  #first?: Alarm;
  #count = 0;

  constructor(cpu: Cpu) {
    this.cpu = cpu;
  }

  abstract now(): number;

  /** The CPU cycles in a span of this clock, rounded up. */
  abstract cyclesIn(span: number): number;

  alarm(fire: (due: number) => void, kind?: "routine"): Alarm {
    const alarm = new Alarm(this, this.#count++, fire);
    alarm.isRoutine = kind === "routine";
    return alarm;
  }

  /** Whether any alarm is set that is not routine. */
  get isBusy(): boolean {
    for (let alarm = this.#first; alarm; alarm = alarm.later) if (!alarm.isRoutine) return true;
    return false;
  }

  /** Moves an alarm in the list. With Infinity, it leaves the list. */
  move(alarm: Alarm, due: number): void {
    if (due === alarm.due) return;
    if (alarm.due !== Infinity) this.#unlink(alarm);
    alarm.due = due;
    if (due !== Infinity) this.#link(alarm);
    if (due < this.next) this.cpu.stopWithin(this.cyclesIn(due - this.now()));
    this.next = this.#first === undefined ? Infinity : this.#first.due;
  }

  /** Fires the alarms that are due, earliest first. */
  fireDue(): void {
    while (this.#first !== undefined && this.next <= this.now()) {
      const alarm = this.#first;
      const { due } = alarm;
      this.move(alarm, Infinity);
      alarm.fire(due);
    }
  }

  protected shiftAlarms(span: number): void {
    this.next -= span;
    for (let alarm = this.#first; alarm; alarm = alarm.later) alarm.due -= span;
  }

  #link(alarm: Alarm): void {
    let before: Alarm | undefined;
    let after = this.#first;
    while (after !== undefined && (after.due < alarm.due || after.due === alarm.due && after.rank < alarm.rank)) {
      before = after;
      after = after.later;
    }
    alarm.later = after;
    if (before === undefined) this.#first = alarm;
    else before.later = alarm;
  }

  #unlink(alarm: Alarm): void {
    if (this.#first === alarm) return void (this.#first = alarm.later);
    let before = this.#first!;
    while (before.later !== alarm) before = before.later!;
    before.later = alarm.later;
  }
}

/** clk_I/O, in cycles. It stands still in every sleep mode but idle, and so does all that is timed by it. */
export class IoClock extends TimeBase {
  now(): number {
    return this.cpu.cycle;
  }

  cyclesIn(span: number): number {
    return span;
  }
}

/** Real time, in periods of the system oscillator, whether that is running or not. */
export class RealTime extends TimeBase {
  readonly hz: number;
  /** The ticks in one CPU cycle, which CLKPR sets. */
  divider = 1;
  /** Told when the epoch moves up by a whole number of seconds, given in ticks. */
  readonly onShift: ((ticks: number) => void)[] = [];
  #epochSeconds = 0;
  #baseTicks = 0;
  #baseCycle = 0;

  constructor(cpu: Cpu, hz: number) {
    super(cpu);
    this.hz = hz;
  }

  now(): number {
    return this.#baseTicks + (this.cpu.cycle - this.#baseCycle) * this.divider;
  }

  cyclesIn(span: number): number {
    return Math.ceil(this.divider === 1 ? span : span / this.divider);
  }

  get seconds(): number {
    const ticks = this.now();
    const whole = Math.floor(ticks / this.hz);
    return this.#epochSeconds + whole + (ticks - whole * this.hz) / this.hz;
  }

  /** The first tick at or after a time since the start of the run. */
  tickAt(seconds: number): number {
    if (seconds === Infinity) return Infinity;
    const whole = Math.floor(seconds);
    // The allowance keeps a time such as 0.1 s, which is not exact in binary, on its own tick.
    return (whole - this.#epochSeconds) * this.hz + Math.ceil((seconds - whole) * this.hz - 1e-3);
  }

  /** A duration as whole ticks. */
  ticksIn(seconds: number): number {
    return Math.round(seconds * this.hz);
  }

  /** Passes time while the I/O clock is stopped. */
  pass(ticks: number): void {
    this.#baseTicks += ticks;
  }

  divideBy(divider: number): void {
    this.#baseTicks = this.now();
    this.#baseCycle = this.cpu.cycle;
    this.divider = divider;
    this.cpu.stopWithin(0);
  }

  /** This changes the number of every tick. */
  moveEpoch(): void {
    const now = this.now();
    const seconds = Math.floor(now / this.hz);
    const ticks = seconds * this.hz;
    this.#epochSeconds += seconds;
    this.#baseTicks = now - ticks;
    this.#baseCycle = this.cpu.cycle;
    this.shiftAlarms(ticks);
    for (const listener of this.onShift) listener(ticks);
  }
}
