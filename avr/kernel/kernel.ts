import type { Core } from "../core/mod.ts";
import { CHAIN_GAP_CYCLES, type Interrupts } from "../peripherals/mod.ts";
import { Translations } from "../translator/mod.ts";
import { compileModule } from "../wasm/mod.ts";
import { EVENTS } from "./events.ts";
import { decode } from "./fields.ts";
import { accessSource, stepperSource } from "./stepper.ts";

/** What the kernel leaves to the rest of the machine. */
export interface Services {
  /** Runs one instruction, and returns whether it jumped. */
  interpret(): boolean;
  takeInterrupt(): void;
  /** The CPU has jumped back, where that may be a wait. */
  onLoop(): void;
}

const IMPORTS = `
function units(block, left): number;
function enter(pc);
function decode(pc);
function look();
function interpret();
function read(address): number;
function write(address, value, mask);
function takeInterrupt();
function chain(vector);
function acknowledge(vector);
function onLoop();
`;

/** By their constants. A sweep of power cuts builds many machines of one kind. */
const modules = new Map<string, WebAssembly.Module>();

function moduleFor({ cpu, bus, program: { chip, flash }, profile }: Core): WebAssembly.Module {
  const constants = {
    RAM_START: cpu.ramStart,
    RAM_END: cpu.ramEnd,
    FLASH_MASK: flash.length - 1,
    PC_BYTES: chip.pcBytes,
    VECTOR_WORDS: chip.vectorWords,
    RAMP: bus.ramp.address,
    HAS_PROFILE: Number(profile !== undefined),
    CHAIN_GAP_CYCLES,
    // Unlike translated code, the stepper pays for each instruction at once.
    DUE: 0,
  };
  const key = Object.values(constants).join();
  if (!modules.has(key)) {
    modules.set(key, compileModule(IMPORTS + EVENTS + stepperSource(chip.pcBytes) + accessSource(), constants));
  }
  return modules.get(key)!;
}

/** Runs code, and takes interrupts, until the CPU's `end`. */
export class Kernel {
  readonly #core: Core;
  readonly #translations: Translations;
  readonly #run: () => void;
  #version = -1;

  constructor(core: Core, interrupts: Interrupts, services: Services, hotAfter: number) {
    const { cpu, memory } = this.#core = core;
    const shared = {
      memory: cpu.arena.memory,
      table: new WebAssembly.Table({ element: "anyfunc", initial: 1 }),
      enter: (pc: number) => core.profile!.enter(pc),
    };
    const imports = {
      ...shared,
      ...services,
      // Only its type is used.
      units: () => 0,
      decode: (pc: number) => (decode(core, pc), translations.stepped.push(pc)),
      look: () => translations.look(),
      interpret: () => services.interpret() && (cpu.arena.IS_TARGET[cpu.pc] = 1),
      read: (address: number) => memory.read(address),
      write: (address: number, value: number, mask: number) => memory.write(address, value, mask),
      chain: (vector: number) => interrupts.chain(vector),
      acknowledge: (vector: number) => interrupts.lineOf(vector).onTaken!(),
    };
    const { exports } = new WebAssembly.Instance(moduleFor(core), { core: imports });
    const { run, beat, load, store, hold } = exports as Record<string, () => void>;
    const translations = this.#translations = new Translations(core, { ...shared, load, store, hold }, hotAfter);
    this.#run = run;
    interrupts.metronomes.beat = beat;
  }

  run(): void {
    if (this.#core.program.version !== this.#version) this.#followFlash();
    this.#run();
  }

  #followFlash(): void {
    const { program, cpu: { arena } } = this.#core;
    this.#version = program.version;
    arena.F.set(program.flash);
    this.#translations.startOver();
  }
}
