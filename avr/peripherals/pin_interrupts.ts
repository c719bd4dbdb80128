import type { ExternalInterruptSpec, PinChangeSpec, SleepModeName } from "../chips/mod.ts";
import type { Context, Peripheral } from "./context.ts";
import type { Gpio } from "./gpio.ts";
import { TAKING } from "./interrupt.ts";

const LOW_LEVEL = 0;
const ANY_EDGE = 1;
const RISING_EDGE = 3;

/** INTn and PCINTn. An edge sets its flag whether or not the interrupt is enabled. */
export class PinInterrupts implements Peripheral {
  #hasIoClock = true;

  constructor(private readonly context: Context, private readonly gpio: Gpio) {
    for (const spec of context.chip.externalInterrupts) this.#wireExternal(spec);
    for (const spec of context.chip.pinChanges) this.#wirePinChange(spec);
  }

  reset(): void {
    this.#hasIoClock = true;
  }

  onSleep(mode?: SleepModeName): void {
    this.#hasIoClock = mode === undefined;
  }

  #wireExternal({ vector, flag, enable, ISC, asynchronous, pin: name }: ExternalInterruptSpec): void {
    const { bus, interrupts } = this.context;
    const pin = this.gpio.pin(name);
    const line = interrupts.line(vector);
    const sense = () => bus.data[ISC.address] / ISC.mask & 3;
    const update = () => {
      const isLevel = sense() === LOW_LEVEL;
      if (isLevel) bus.set(flag, false);
      line.taking = isLevel ? TAKING.nothing : TAKING.callsOwner;
      line.request(bus.isSet(enable) && (isLevel ? !pin.level : bus.isSet(flag)));
    };
    bus.clearOnOne(flag);
    for (const { address } of [flag, enable, ISC]) bus.onWrite(address, update);
    line.onTaken = () => {
      bus.set(flag, false);
      update();
    };
    // A timer leaves its output alone until somebody could see it.
    bus.onWrite(enable.address, () => bus.isSet(enable) && pin.watch());
    pin.listeners.push((level) => {
      const isWanted = sense() === ANY_EDGE || level === (sense() === RISING_EDGE);
      const isRaised = isWanted && (this.#hasIoClock || asynchronous) && sense() !== LOW_LEVEL && !bus.isSet(flag);
      if (isRaised) bus.set(flag, true);
      update();
      if (isRaised) line.onRaised?.();
    });
  }

  #wirePinChange(spec: PinChangeSpec): void {
    const { bus, interrupts } = this.context;
    const interrupt = interrupts.latch(spec);
    spec.pins.forEach((name, index) => {
      bus.onWrite(spec.PCMSK, (mask) => mask >> index & 1 && this.gpio.pin(name).watch());
      this.gpio.pin(name).listeners.push(() => bus.data[spec.PCMSK] >> index & 1 && interrupt.flag(true));
    });
  }
}
