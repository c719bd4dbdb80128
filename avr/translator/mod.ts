// Translates hot code to WebAssembly.

export { flowOf, kindOfSpStore, READ_RAMP, shiftInSp, SP_STORES, withCalls } from "./lower.ts";
export { Translations } from "./translations.ts";
export { CYCLE_BITS, INDEX_BITS } from "./unit.ts";
