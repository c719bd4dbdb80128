import type { Core } from "../core/mod.ts";
import { blocksOf, PAGE_SHIFT } from "./blocks.ts";
import { moduleOfPage } from "./page.ts";

/** Translating costs more than most runs spend in a page, so each time that one is looked at, it takes longer. */
const PATIENCE_GROWTH = 8;

/** The pages of flash that have been translated to WebAssembly. */
export class Translations {
  /** What every module imports. The table holds each page's function. */
  readonly imports: { memory: WebAssembly.Memory; table: WebAssembly.Table; enter(pc: number): void };
  readonly #core: Core;
  readonly #hotAfter: number;
  /** By page: what its countdown began as. */
  readonly #patience: Int32Array;
  /** By page: its instructions and blocks together. More of either calls for a new translation. */
  readonly #sizes: Uint16Array;

  constructor(core: Core, hotAfter: number) {
    const pages = core.program.words >> PAGE_SHIFT;
    const table = new WebAssembly.Table({ element: "anyfunc", initial: pages });
    this.imports = { memory: core.cpu.arena.memory, table, enter: (pc) => core.profile!.enter(pc) };
    this.#core = core;
    this.#hotAfter = hotAfter;
    this.#patience = new Int32Array(pages);
    this.#sizes = new Uint16Array(pages);
  }

  /** To be called at first, and when flash has changed. */
  startOver(): void {
    const { program, cpu: { arena } } = this.#core;
    arena.ENTRY.fill(0, 0, program.words);
    arena.COUNTDOWN.fill(this.#hotAfter);
    this.#patience.fill(this.#hotAfter);
    this.#sizes.fill(0);
  }

  /** A page's countdown has run out. */
  translate(page: number): void {
    const { cpu: { arena }, profile } = this.#core;
    const blocks = blocksOf(this.#core, page, arena.IS_TARGET);
    const size = blocks.reduce((sum, { steps }) => sum + 1 + steps.length, 0);
    arena.COUNTDOWN[page] = this.#patience[page] = Math.min(2 ** 30, PATIENCE_GROWTH * this.#patience[page]);
    if (size === this.#sizes[page]) return;
    this.#sizes[page] = size;
    const { exports } = new WebAssembly.Instance(moduleOfPage(page, blocks, profile?.owners), { core: this.imports });
    this.imports.table.set(page, exports.run as () => number);
    arena.ENTRY.fill(0, page << PAGE_SHIFT, page + 1 << PAGE_SHIFT);
    blocks.forEach(({ pc, cycles }, index) => {
      arena.ENTRY[pc] = index + 1;
      arena.BLOCK_CYCLES[pc] = cycles;
    });
  }
}
