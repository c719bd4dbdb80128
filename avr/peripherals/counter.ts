// The counting unit of a timer, without its registers or its clock.

import type { Channel } from "./output_compare.ts";
import type { TimerFlag } from "./timer_flag.ts";

/** A row of a datasheet's table of waveform generation modes. */
export interface Waveform {
  top: number | "OCRA" | "ICR";
  /** When OCRx takes a written value. Anything but `write` makes it a PWM mode. */
  update: "write" | "top" | "bottom";
  dualSlope: boolean;
  /** Whether a compare value of 0 holds the pin still. Otherwise fast PWM makes a spike of one tick. */
  holdsAtZero: boolean;
}

/** What `unnoticedTicks` gives if counting will never be noticed. */
export const NEVER = 2 ** 29;

/** Counts any number of ticks in a few steps, by going from one value at which something happens to the next. */
export class Counter {
  count = 0;
  /** ICR, or OCR1C of the ATtiny85. */
  icr = 0;
  waveform: Waveform;
  direction = 1;
  /** A write to TCNT hides any match at the next tick. */
  isBlocked = false;
  readonly max: number;
  readonly channels: readonly Channel[];
  readonly #overflow: TimerFlag;
  readonly #capture?: TimerFlag;

  constructor(max: number, channels: readonly Channel[], overflow: TimerFlag, capture?: TimerFlag) {
    this.max = max;
    this.channels = channels;
    this.#overflow = overflow;
    this.#capture = capture;
    this.waveform = { top: max, update: "write", dualSlope: false, holdsAtZero: false };
  }

  get top(): number {
    const { top } = this.waveform;
    return typeof top === "number" ? top : top === "OCRA" ? this.channels[0].compare : this.icr;
  }

  /** The ticks that only count, before one that may do more. */
  quietTicks(): number {
    if (this.isBlocked) return 0;
    const { count, direction, top, channels } = this;
    let ticks = direction < 0 ? Math.max(0, count - 1) : (count > top ? this.max : top) - count;
    for (let index = 0; index < channels.length; index++) {
      const channel = channels[index];
      const distance = direction < 0 ? count - channel.compare : channel.compare - count;
      if (distance >= 0 && distance < ticks && (channel.flag.isAwaited || channel.action !== "none")) ticks = distance;
    }
    return ticks;
  }

  /**
   * The ticks before one that sets an awaited flag or changes a watched pin. While one period differs from the next,
   * it looks no further than `quietTicks` does.
   */
  unnoticedTicks(): number {
    const { count, top, channels, waveform } = this;
    const hasNewTop = waveform.top === "OCRA" && channels[0].buffer !== top;
    if (this.isBlocked || count > top || hasNewTop) return this.quietTicks();
    const { dualSlope } = waveform;
    let ticks = NEVER;
    if (this.#overflow.isAwaited && (waveform.update !== "write" || top === this.max)) {
      ticks = dualSlope ? this.#ticksTo(Math.min(1, top), true, top) : top - count;
    }
    if (waveform.top === "ICR" && this.#capture?.isAwaited) ticks = Math.min(ticks, this.#ticksTo(top, false, top));
    for (let index = 0; index < channels.length; index++) {
      const channel = channels[index];
      if (!channel.isNoticed) continue;
      if (channel.buffer !== channel.compare) return this.quietTicks();
      ticks = Math.min(ticks, this.#ticksToChange(channel, top));
    }
    return ticks;
  }

  /** The ticks before the one that raises a flag, if that happens once in every period from now on. Otherwise NEVER. */
  ticksToRepeating(flag: TimerFlag): number {
    const { count, top, channels, waveform: { dualSlope, update } } = this;
    if (this.isBlocked || count > top || top === 0 || channels.some(({ buffer, compare }) => buffer !== compare)) {
      return NEVER;
    }
    if (flag === this.#overflow) {
      if (update === "write" && top !== this.max) return NEVER;
      return dualSlope ? this.#ticksTo(1, true, top) : top - count;
    }
    const channel = channels.find((channel) => channel.flag === flag);
    if (channel === undefined || channel.isMasked || channel.compare > top || dualSlope) return NEVER;
    return this.#ticksTo(channel.compare, false, top);
  }

  get periodTicks(): number {
    return this.#periodTicks(this.top);
  }

  /** Whether the count goes up to its largest value, and on from 0, for as long as it is left alone. */
  get runsRound(): boolean {
    return this.waveform.top === this.max && !this.waveform.dualSlope;
  }

  advance(ticks: number): void {
    for (let bottoms = 0, quiet; ticks > 0 && ticks > (quiet = this.quietTicks());) {
      this.add(quiet);
      ticks -= quiet + 1;
      this.tick();
      // By now the buffers are loaded and the flags are set. Two more periods bring even a toggled pin back.
      if (this.count === 0 && ++bottoms === 3) ticks %= 2 * this.#periodTicks(this.top);
    }
    this.add(ticks);
  }

  /** Whether it is in fast PWM with a fixed TOP, and nothing that it does can be noticed. */
  get isUnnoticedPwm(): boolean {
    const { channels, waveform: { top, update, dualSlope } } = this;
    if (typeof top !== "number" || update !== "bottom" || dualSlope || this.isBlocked || this.count > top) return false;
    for (let index = 0; index < channels.length; index++) {
      if (channels[index].isNoticed || channels[index].isMasked) return false;
    }
    return !this.#overflow.isAwaited;
  }

  /** `advance` for `isUnnoticedPwm`, in which only the last period leaves a trace. */
  leap(ticks: number): void {
    const { channels, top } = this;
    const wraps = this.count + ticks > top;
    const from = wraps ? 0 : this.count;
    const to = this.count + ticks & top;
    for (let index = 0; index < channels.length; index++) {
      const channel = channels[index];
      if (wraps) {
        channel.compare = channel.buffer;
        channel.level = channel.levelAfter(true);
      }
      if (channel.compare >= from && channel.compare < to) channel.level = channel.levelAfter(false);
    }
    this.count = to;
  }

  /** Takes ticks that only count. */
  add(ticks: number): void {
    this.count = (this.direction < 0 ? this.count - ticks : this.count + ticks) | 0;
  }

  /** A match shows as the counter leaves the value, one tick after it reached it. */
  tick(): void {
    const { count, top, channels, isBlocked, waveform } = this;
    const { dualSlope, update } = waveform;
    const isAtTop = count === top && this.direction > 0;
    if (dualSlope) this.direction = count === 0 ? 1 : isAtTop ? -1 : this.direction;
    const wraps = !dualSlope && (isAtTop || count === this.max);
    this.count = wraps || top === 0 && isAtTop ? 0 : count + this.direction & this.max;
    this.isBlocked = false;
    const isAtBottom = this.count === 0;
    const loadsBuffers = update === "top" ? isAtTop : isAtBottom;
    for (let index = 0; index < channels.length; index++) {
      const channel = channels[index];
      const matches = channel.compare === count && !isBlocked && !channel.isMasked;
      if (loadsBuffers) channel.compare = channel.buffer;
      if (matches) channel.flag.raise();
      if (channel.action === "none") continue;
      if (wraps || isAtTop) channel.output(this.#levelAfterTop(channel, matches, top));
      else if (matches) channel.output(channel.levelAfter(this.direction < 0));
    }
    if (isAtTop && waveform.top === "ICR") this.#capture?.raise();
    if (update === "write" ? count === this.max : dualSlope ? isAtBottom : isAtTop) this.#overflow.raise();
  }

  #levelAfterTop(channel: Channel, matches: boolean, top: number): boolean {
    const { compare } = channel;
    if (!channel.isPwm || channel.action === "toggle") return matches ? channel.levelAfter(false) : channel.level;
    if (!this.waveform.dualSlope) return channel.levelAfter(compare > 0 || !this.waveform.holdsAtZero);
    // For symmetry, the level is that of a match on the way up, even if there was none.
    return compare > top ? channel.level : channel.levelAfter(compare === top && top > 0);
  }

  /** The ticks before a channel next sets an awaited flag or changes a watched pin. */
  #ticksToChange(channel: Channel, top: number): number {
    const { compare, level, isSeen, isMasked, flag: { isAwaited } } = channel;
    const matchesAtTop = compare === top && !isMasked;
    const isTopNoticed = matchesAtTop && isAwaited ||
      isSeen && this.#levelAfterTop(channel, matchesAtTop, top) !== level;
    let ticks = isTopNoticed ? this.#ticksTo(top, false, top) : NEVER;
    if (compare >= top || isMasked) return ticks;
    if (isAwaited || channel.levelAfter(false) !== level) ticks = Math.min(ticks, this.#ticksTo(compare, false, top));
    if (this.waveform.dualSlope && compare > 0 && (isAwaited || channel.levelAfter(true) !== level)) {
      ticks = Math.min(ticks, this.#ticksTo(compare, true, top));
    }
    return ticks;
  }

  /** The ticks before the counter next holds a value, on its way up or down. */
  #ticksTo(value: number, isFalling: boolean, top: number): number {
    const period = this.#periodTicks(top);
    const phase = this.direction < 0 && this.count > 0 ? period - this.count : this.count;
    const ticks = (isFalling && value > 0 ? period - value : value) - phase;
    return ticks < 0 ? ticks + period : ticks;
  }

  #periodTicks(top: number): number {
    return this.waveform.dualSlope ? 2 * top || 1 : top + 1;
  }
}
