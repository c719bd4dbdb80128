import type { Finding } from "../../hal/mod.ts";
import { arduinoName } from "../../parts/mod.ts";
import type { Cpu } from "../core/mod.ts";
import { placeOf } from "./place.ts";
import type { Watched } from "./watched.ts";

const FEWEST_INTERRUPTS = 1000;
/** A storm that ends sooner, as one does when a button is let go, is no finding. */
const LASTING_SECONDS = 5;

/** Looks for interrupts that follow one another with no room for anything else. */
export class Storm {
  readonly #watched: Watched;
  readonly #cpu: Cpu;
  /** Of the interrupts in the present chain. */
  #count = 0;
  /** The chain's most frequent vector, by a running majority vote. */
  #vector = 0;
  #lead = 0;
  #firstSeconds = 0;
  #lastCycle = 0;
  #lastPeriod = 0;
  #lasting?: Finding;

  constructor(watched: Watched) {
    this.#watched = watched;
    this.#cpu = watched.core.cpu;
    watched.context.interrupts.onChained = (vector, isFirst) => this.#take(vector, isFirst);
  }

  findings(): Finding[] {
    const goesOn = this.#watched.context.interrupts.isChaining &&
      this.#cpu.cycle - this.#lastCycle <= 4 * this.#lastPeriod + 256 &&
      this.#watched.sleep.state !== "power-down";
    const finding = this.#lasting ?? (this.#count >= FEWEST_INTERRUPTS && goesOn ? this.#finding() : undefined);
    return finding ? [finding] : [];
  }

  #take(vector: number, isFirst: boolean): void {
    const { cycle } = this.#cpu;
    this.#count = isFirst ? 1 : this.#count + 1;
    if (isFirst) {
      this.#firstSeconds = this.#watched.context.realTime.seconds;
      this.#lead = 0;
    }
    if (this.#lead === 0) this.#vector = vector;
    this.#lead += vector === this.#vector ? 1 : -1;
    this.#lastPeriod = cycle - this.#lastCycle;
    this.#lastCycle = cycle;
    if (this.#count % FEWEST_INTERRUPTS !== 0 || this.#lasting) return;
    if (this.#watched.context.realTime.seconds - this.#firstSeconds >= LASTING_SECONDS) this.#lasting = this.#finding();
  }

  /** A handler that keeps the CPU busy with real work is no storm, unless a pin's level is what calls it. */
  #finding(): Finding | undefined {
    const { context: { activity, chip, gpio, interrupts, pinout, realTime }, core: { program }, firmware } =
      this.#watched;
    const n = chip.externalInterrupts.findIndex(({ vector }) => vector === this.#vector);
    if (n < 0 && activity.quietSeconds < (realTime.seconds - this.#firstSeconds) / 2) return undefined;
    const entry = program.at(interrupts.base + this.#vector * chip.vectorWords);
    const place = placeOf(firmware, entry.operation.flow === "jump" ? entry.target : entry.pc);
    let message = `Interrupt ${
      n < 0 ? this.#vector : `INT${n}`
    } is served over and over ${place}, and leaves no time for the rest.`;
    if (n >= 0) {
      const pin = gpio.pin(chip.externalInterrupts[n].pin);
      const alias = arduinoName(pinout, pin.name);
      const name = alias ? `${pin.name} (${alias})` : pin.name;
      message += pin.isUnconnected
        ? ` Nothing drives ${name}, so it reads low. Give it a pull-up, or drive it with --pin ${pin.name}=1@0s.`
        : ` It follows the level of ${name}, which stays low. Turn it off in its handler.`;
    }
    return { kind: "interrupt-storm", message, seconds: this.#firstSeconds };
  }
}
