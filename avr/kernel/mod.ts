// The inner loop of the machine, in WebAssembly: it steps code, enters translated code, and takes interrupts.

export { Kernel } from "./kernel.ts";
