import type { RadioSpec } from "../boards/mod.ts";
import { toMicros } from "./clock.ts";
import type { Cpu } from "./cpu.ts";
import type { Load, PowerMeter } from "./power.ts";
import type { Supply } from "./supply.ts";

/** Whatever is at the other end of the radio. It has a life of its own, which runs only when it is advanced. */
export interface Air {
  /** When something next happens there, or Infinity. */
  readonly nextEventMicros: number;
  /** The frames that have reached the device, oldest first. The radio takes them out. */
  readonly arrived: Uint8Array[];
  advance(micros: number): void;
  /** Accepts a frame from the device. */
  deliver(frame: Uint8Array, micros: number): void;
}

type State = "off" | "starting" | "listening" | "sending";

/** An nRF24L01+ that is set up as usual leaves this between the frames that it sends. */
const FRAME_GAP_MICROS = 1500;

/** The time that a frame of `bytes` takes on the air. */
export function frameMicros({ frameOverheadBits, bitsPerSecond }: RadioSpec, bytes: number): number {
  return toMicros((bytes * 8 + frameOverheadBits) / bitsPerSecond);
}

/** A transceiver. The CPU waits while it starts and sends, and dozes while frames come. A frame that finds it off is lost. */
export class Radio {
  readonly #loads: Record<State, Load>;
  #state: State = "off";
  #load: Load;
  #since = 0;
  #frameEndMicros = 0;

  constructor(
    private readonly spec: RadioSpec,
    private readonly air: Air,
    private readonly cpu: Cpu,
    private readonly supply: Supply,
    meter: PowerMeter,
    private readonly doze = (micros: number): void => cpu.stall(micros),
  ) {
    this.#loads = {
      off: this.#load = meter.load("radio off", spec.offMicroamps),
      starting: meter.load("radio starting", spec.startMicroamps ?? spec.standbyMicroamps),
      listening: meter.load("radio listening", spec.receiveMicroamps),
      sending: meter.load("radio sending", spec.sendMicroamps),
    };
  }

  get isListening(): boolean {
    return this.#state === "listening";
  }

  /** No frame comes before this time. */
  get quietUntilMicros(): number {
    if (!this.isListening) return Infinity;
    return this.air.arrived.length > 0 ? 0 : this.air.nextEventMicros;
  }

  /** When the next frame comes, or Infinity if not by `limitMicros`. The device must do nothing until then. */
  awaitFrame(limitMicros: number): number {
    const { air } = this;
    if (!this.isListening) return Infinity;
    let micros = 0;
    while (air.arrived.length === 0) {
      micros = air.nextEventMicros;
      if (micros > limitMicros || micros === Infinity) return Infinity;
      air.advance(micros);
    }
    return micros;
  }

  turnOff(): void {
    if (this.#state !== "off") this.#enter("off");
  }

  listen(): void {
    if (!this.isListening) this.#startInto("listening");
  }

  hasFrame(): boolean {
    if (!this.isListening) return false;
    const { air, cpu: { clock: { micros } } } = this;
    if (air.nextEventMicros <= micros) air.advance(micros);
    return air.arrived.length > 0;
  }

  /** Takes the next of the frames that `hasFrame` found. */
  receive(isFirst = true): Uint8Array | undefined {
    const { air, cpu } = this;
    const frame = air.arrived.shift();
    if (!frame) return undefined;
    // The CPU has spent a part of the gap on the frame before.
    const gapMicros = isFirst ? 0 : Math.max(0, this.#frameEndMicros + FRAME_GAP_MICROS - cpu.clock.micros);
    this.doze(gapMicros + frameMicros(this.spec, frame.length));
    this.#frameEndMicros = cpu.clock.micros;
    cpu.spend(cpu.costs.radioFrame + frame.length * cpu.costs.radioByte);
    return frame;
  }

  /** Sends a frame. It then stays in its sending state until it is told to listen or to turn off. */
  send(frame: Uint8Array): void {
    const { cpu } = this;
    if (this.isListening && cpu.table.restartsRadio) this.#start();
    cpu.spend(cpu.costs.radioFrame + frame.length * cpu.costs.radioByte);
    this.#startInto("sending");
    cpu.stall(toMicros(this.spec.settleSeconds) + frameMicros(this.spec, frame.length));
    if (this.supply.cutMicros < Infinity) this.supply.check();
    this.air.deliver(frame, cpu.clock.micros);
  }

  /** Charges the time in the present state. Call it before reading the meter. */
  settleAccount(): void {
    const now = this.cpu.clock.micros;
    this.#load.micros += now - this.#since;
    this.#since = now;
  }

  #startInto(state: State): void {
    if (this.#state === "off") {
      this.#start();
      this.air.advance(this.cpu.clock.micros);
      if (this.air.arrived.length > 0) this.air.arrived.length = 0;
    }
    this.#enter(state);
  }

  #start(): void {
    this.#enter("starting");
    this.cpu.stall(toMicros(this.spec.startSeconds));
  }

  #enter(state: State): void {
    this.settleAccount();
    this.#state = state;
    const loads = this.#loads;
    // Looking a load up by a name that varies takes several times as long.
    if (state === "listening") this.#load = loads.listening;
    else this.#load = state === "sending" ? loads.sending : state === "starting" ? loads.starting : loads.off;
    this.cpu.clock.mark("radio", state);
  }
}
