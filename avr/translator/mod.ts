// Translates hot code to WebAssembly.

export { flowOf, READ_RAMP } from "./lower.ts";
export { Translations } from "./translations.ts";
export { CYCLE_BITS, INDEX_BITS } from "./unit.ts";
