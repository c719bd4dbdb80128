import type { Core } from "../core/mod.ts";
import type { Firmware } from "../image/mod.ts";
import type { Context, Peripherals } from "../peripherals/mod.ts";
import type { Sleep } from "../sleep.ts";

/** All that can be watched. */
export interface Watched {
  context: Context;
  core: Core;
  firmware: Firmware;
  peripherals: Peripherals;
  sleep: Sleep;
  /** Sets a `Trap` on the instruction at a PC. Only while the watch is being built. */
  trap(pc: number, action: () => void, when?: string): void;
}
