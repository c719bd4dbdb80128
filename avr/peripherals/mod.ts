// The hardware around the processor, one peripheral to a file.

export type { AnalogReading, AnalogReadings } from "./analog_inputs.ts";
export type { Context } from "./context.ts";
export { Gpio, type Pin } from "./gpio.ts";
export { TAKING } from "./interrupt.ts";
export { CHAIN_GAP_CYCLES, Interrupts } from "./interrupts.ts";
export type { Metronomes } from "./metronomes.ts";
export { type InputPlace, type PeripheralOptions, Peripherals, PORF } from "./peripherals.ts";
export { WDRF } from "./watchdog.ts";
