import type { Pin } from "./gpio.ts";
import type { TimerFlag } from "./timer_flag.ts";

/** What the COM bits ask of a channel's pins. */
export interface Output {
  /** What a match does. With `isPwm`, the other end of the count does the opposite. */
  action: "none" | "toggle" | "clear" | "set";
  isPwm: boolean;
  /** Whether the inverted pin is driven too. */
  isPaired?: boolean;
}

/** An output compare unit. Its pins are left alone until somebody watches them, so unseen PWM needs no alarms. */
export class Channel {
  /** The value that is compared, and the one last written. */
  compare = 0;
  buffer = 0;
  action: Output["action"] = "none";
  isPwm = false;
  level = false;
  /** An asynchronous timer does not compare while a write is on its way. */
  isMasked = false;
  /** Whether it drives a pin that somebody watches. */
  isSeen = false;
  readonly flag: TimerFlag;
  readonly #pin: Pin;
  readonly #invertedPin?: Pin;
  #isPaired = false;

  constructor(flag: TimerFlag, pin: Pin, invertedPin?: Pin) {
    this.flag = flag;
    this.#pin = pin;
    this.#invertedPin = invertedPin;
  }

  /** Whether a match has any effect that could be seen at once. */
  get isNoticed(): boolean {
    return this.isSeen || this.flag.isAwaited;
  }

  reset(): void {
    this.compare = this.buffer = 0;
    this.level = this.isMasked = false;
  }

  connect({ action, isPwm, isPaired = false }: Output): void {
    this.isPwm = isPwm;
    if (!isPwm) this.compare = this.buffer;
    if (action === this.action && isPaired === this.#isPaired) return;
    if (this.#isPaired && !isPaired) this.#invertedPin?.override();
    this.action = action;
    this.#isPaired = isPaired;
    if (action === "none") this.#pin.override();
    this.show();
  }

  /** Brings its pins up to date, and keeps them so if they are watched. */
  show(): void {
    const isWatched = this.#pin.isWatched || this.#isPaired && this.#invertedPin?.isWatched === true;
    this.isSeen = isWatched && this.action !== "none";
    if (this.action !== "none") this.#drive();
  }

  /** The level after a match, or after the opposite event. */
  levelAfter(isOpposite: boolean): boolean {
    if (this.action === "none") return this.level;
    return this.action === "toggle" ? !this.level : (this.action === "set") !== isOpposite;
  }

  output(level: boolean): void {
    if (level === this.level) return;
    this.level = level;
    if (this.isSeen) this.#drive();
  }

  #drive(): void {
    this.#pin.override(this.level);
    if (this.#isPaired) this.#invertedPin?.override(!this.level);
  }
}
