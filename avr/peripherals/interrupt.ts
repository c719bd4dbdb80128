import type { InterruptSpec } from "../chips/mod.ts";
import type { Bus } from "../core/mod.ts";
import type { Metronomes } from "./metronomes.ts";

/** What the hardware does as the CPU takes a vector. The kernel needs no call for the first two. */
export const TAKING = { nothing: 0, clearsFlag: 1, callsOwner: 2 };

/** What a line is wired to. */
interface Controller {
  readonly metronomes: Metronomes;
  /** By vector. */
  readonly takings: Uint8Array;
  request(vector: number, isRequested: boolean): void;
}

/** One vector's request line. */
export class Interrupt {
  readonly vector: number;
  /** Called as the CPU takes the vector, while `taking` asks for that. */
  onTaken?: () => void;
  /** Told when its flag goes from 0 to 1. */
  onRaised?: () => void;
  /** Told just before `onRaised` is given. */
  onFollowed?: () => void;
  protected readonly controller: Controller;

  constructor(controller: Controller, vector: number) {
    this.controller = controller;
    this.vector = vector;
  }

  get taking(): number {
    return this.controller.takings[this.vector];
  }

  set taking(taking: number) {
    this.controller.takings[this.vector] = taking;
  }

  follow(onRaised?: () => void): void {
    if (onRaised) this.onFollowed?.();
    this.onRaised = onRaised;
  }

  /** Gives `onTaken`, and has it called. */
  whenTaken(action: () => void): void {
    this.onTaken = action;
    this.taking = TAKING.callsOwner;
  }

  request(isRequested: boolean): void {
    this.controller.request(this.vector, isRequested);
  }
}

/** An interrupt that follows a flag and an enable bit. */
export class FlagInterrupt extends Interrupt {
  readonly spec: InterruptSpec;
  /** Whether it has been left to a metronome. */
  isRepeating = false;
  // The spec's own bits are copied, since they are read at every interrupt.
  readonly #data: Uint8Array;
  readonly #flagAddress: number;
  readonly #flagMask: number;
  readonly #enableAddress: number;
  readonly #enableMask: number;

  constructor(controller: Controller, bus: Bus, spec: InterruptSpec) {
    super(controller, spec.vector);
    this.spec = spec;
    this.#data = bus.data;
    ({ address: this.#flagAddress, mask: this.#flagMask } = spec.flag);
    ({ address: this.#enableAddress, mask: this.#enableMask } = spec.enable);
  }

  get isFlagged(): boolean {
    return (this.#data[this.#flagAddress] & this.#flagMask) !== 0;
  }

  flag(isSet: boolean): void {
    const isRaised = isSet && !this.isFlagged;
    if (isSet) this.#data[this.#flagAddress] |= this.#flagMask;
    else this.#data[this.#flagAddress] &= ~this.#flagMask;
    this.update();
    if (isRaised) this.onRaised?.();
  }

  /** Whether a metronome can raise its flag, of which nobody would be told. */
  get canRepeat(): boolean {
    return this.controller.metronomes.beat !== undefined && this.onRaised === undefined;
  }

  /** Has a metronome raise the flag. Its owner is not called again, unless a beat finds the flag still set. */
  repeat(firstCycle: number, periodCycles: number): void {
    this.controller.metronomes.start(this.vector, firstCycle, periodCycles);
    this.taking = TAKING.clearsFlag;
    this.isRepeating = true;
  }

  stopRepeating(): void {
    if (!this.isRepeating) return;
    this.isRepeating = false;
    this.controller.metronomes.stop(this.vector);
    this.taking = TAKING.callsOwner;
  }

  update(): void {
    this.request(this.isFlagged && (this.#data[this.#enableAddress] & this.#enableMask) !== 0);
  }
}
