import { CELL, type Core } from "../core/mod.ts";
import { type Block, blocksOf } from "./blocks.ts";
import { improve } from "./passes.ts";
import { CYCLE_BITS, entryOf, INDEX_BITS, moduleOfUnit } from "./unit.ts";

/** The steps between two looks for hot code double, up to this. */
const LONGEST_WAIT_STEPS = 2 ** 20;
/**
 * An instruction is hot once it has run so often, or sooner if it has had this share of all steps. Both are low, so
 * that code which runs together is translated together.
 */
const HOT_RUNS = 500;
const HOT_SHARE = 1 / 20_000;
/** The engine optimises a unit as a whole, and a jump to another is slower than one within. */
const UNIT_INSTRUCTIONS = 900;
/** As many as `ENTRY` can name. */
const MOST_UNITS = 2 ** (31 - INDEX_BITS - CYCLE_BITS);

/** What every unit imports. The table comes to hold each one's function, from 1 on. */
export type UnitImports = WebAssembly.ModuleImports & { table: WebAssembly.Table };

/** Cuts blocks into units of about equal size. */
function unitsOf(blocks: readonly Block[]): Block[][] {
  const total = blocks.reduce((sum, { steps }) => sum + steps.length, 0);
  const share = total / Math.ceil(total / UNIT_INSTRUCTIONS);
  const units: Block[][] = [];
  let size = Infinity;
  blocks.forEach((block, index) => {
    // It is best cut where a function ends.
    const hasReturned = blocks[index - 1]?.steps.at(-1)?.isComputed;
    if (size >= (hasReturned ? share : 2 * share)) {
      units.push([]);
      size = 0;
    }
    units.at(-1)!.push(block);
    size += block.steps.length;
  });
  return units;
}

/** The code that has been translated to WebAssembly. */
export class Translations {
  /** The PCs of the instructions that have been stepped. */
  readonly stepped: number[] = [];
  readonly #core: Core;
  readonly #imports: UnitImports;
  readonly #hotAfter: number;
  readonly #isCovered: Uint8Array;
  #units = 0;
  /** The steps until the last look, and those from there to the next. */
  #steps = 0;
  #waitSteps = 0;

  constructor(core: Core, imports: UnitImports, hotAfter: number) {
    this.#imports = imports;
    this.#core = core;
    this.#hotAfter = hotAfter;
    this.#isCovered = new Uint8Array(core.program.words);
  }

  /** To be called at first, and when flash has changed. */
  startOver(): void {
    const { ENTRY, RUNS, FIELDS, cells } = this.#core.cpu.arena;
    for (const pc of this.stepped.splice(0)) {
      for (const table of [ENTRY, RUNS, FIELDS, this.#isCovered]) table[pc] = 0;
    }
    this.#units = this.#steps = 0;
    cells[CELL.countdown] = this.#waitSteps = this.#hotAfter;
  }

  /** Translates what has become hot. To be called when the countdown of steps has run out. */
  look(): void {
    const { program, cpu: { arena: { RUNS, cells } } } = this.#core;
    this.#steps += this.#waitSteps;
    cells[CELL.countdown] = this.#waitSteps = Math.min(LONGEST_WAIT_STEPS, this.#steps);
    const hotRuns = Math.min(HOT_RUNS, HOT_SHARE * this.#steps);
    const code = this.stepped.filter((pc) => RUNS[pc] > hotRuns).sort((a, b) => a - b).map((pc) => program.at(pc));
    const blocks = blocksOf(this.#core, code, this.#isCovered);
    // Only what the stepper goes on running is looked at again.
    for (const { pc } of code) RUNS[pc] = 0;
    for (const unit of unitsOf(blocks)) if (this.#units + 1 < MOST_UNITS) this.#add(unit);
  }

  #add(blocks: readonly Block[]): void {
    const { cpu: { arena: { ENTRY } }, profile } = this.#core;
    const { table } = this.#imports;
    const unit = ++this.#units;
    for (const block of blocks) improve(this.#core, block);
    const { exports } = new WebAssembly.Instance(moduleOfUnit(unit, blocks, profile?.owners), { core: this.#imports });
    if (unit === table.length) table.grow(unit);
    table.set(unit, exports.run as () => number);
    blocks.forEach((block, index) => ENTRY[block.pc] = entryOf(unit, index, block));
  }
}
