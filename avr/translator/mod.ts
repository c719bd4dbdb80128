// Translates hot code to WebAssembly, a page of flash at a time.

export { PAGE_SHIFT } from "./blocks.ts";
export { READ_RAMP, stackUse } from "./lower.ts";
export { Translations } from "./translations.ts";
