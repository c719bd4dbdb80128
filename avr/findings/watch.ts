import type { Finding } from "../../hal/mod.ts";
import { neverWakes } from "./never_wakes.ts";
import { watchOneWire } from "./one_wire.ts";
import { placeOf } from "./place.ts";
import { ResetLoop } from "./reset_loop.ts";
import { Storm } from "./storm.ts";
import { Stuck } from "./stuck.ts";
import type { Watched } from "./watched.ts";

const RETURNS_NULL = "(R24 | R25) === 0";

/** Looks for signs that the firmware is not doing its job. */
export class Watch {
  readonly resets: ResetLoop;
  readonly #stuck: Stuck;
  readonly #storm: Storm;
  #heapFinding?: Finding;

  constructor(private readonly watched: Watched) {
    this.resets = new ResetLoop(watched);
    this.#stuck = new Stuck(watched);
    this.#storm = new Storm(watched);
    watchOneWire(watched);
    for (const pc of watched.firmware.allocatorExits) watched.trap(pc, () => this.#checkAllocation(), RETURNS_NULL);
  }

  /** Firmware that has ended is not stuck. */
  findings(hasEnded: boolean): Finding[] {
    const lasting = [...this.resets.findings(), ...this.#storm.findings()];
    const final = hasEnded || lasting.length > 0 ? [] : [...this.#stuck.findings(), ...neverWakes(this.watched)];
    return [...this.#heapFinding ? [this.#heapFinding] : [], ...lasting, ...final];
  }

  #checkAllocation(): void {
    const { context: { cpu, realTime }, core: { program }, firmware } = this.watched;
    if (this.#heapFinding || cpu.data[24] !== 0 || cpu.data[25] !== 0) return;
    const { functions } = firmware;
    const call = functions.callSite(cpu, program);
    const message = `The heap ran out: ${functions.names[functions.owners[cpu.pc]]} returned NULL` +
      `${call === undefined ? "" : ` ${placeOf(firmware, call)}`}. The RAM peak leaves out what was refused.`;
    this.#heapFinding = { kind: "heap-exhausted", message, seconds: realTime.seconds };
  }
}
