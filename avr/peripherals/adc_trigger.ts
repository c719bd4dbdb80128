import type { Context } from "./context.ts";
import type { Interrupt } from "./interrupt.ts";

const ADTS = 0x07;

/** The ADC's auto trigger: a rising edge of the interrupt flag that the ADTS bits choose. */
export class AdcTrigger {
  #chosen = 0;
  readonly #lines: Interrupt[];

  constructor(context: Context, fire: () => void) {
    const { bus, interrupts, chip: { adc: { ADCSRB, triggers } } } = context;
    const isSet = (choice: number) => choice > 0 && choice <= triggers.length && bus.isSet(triggers[choice - 1].flag);
    this.#lines = triggers.map(({ vector }) => interrupts.lineOf(vector));
    bus.onWrite(ADCSRB, (_, old) => {
      this.reset();
      this.#chosen = bus.data[ADCSRB] & ADTS;
      this.#lines[this.#chosen - 1]?.follow(fire);
      // Going from a flag that is clear to one that is set makes an edge too.
      if (isSet(this.#chosen) && !isSet(old & ADTS)) fire();
    });
  }

  get isFreeRunning(): boolean {
    return this.#chosen === 0;
  }

  reset(): void {
    this.#lines[this.#chosen - 1]?.follow(undefined);
    this.#chosen = 0;
  }
}
