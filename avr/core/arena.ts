// The memory that generated code shares with the rest of the machine. Both know each cell and table by the same name.

/** 32-bit cells, by who explains them. */
export const CELLS = [
  // `Cpu`.
  ...["pc", "left", "sp", "C", "NZ", "N", "V", "S", "H", "T", "I", "pending"] as const,
  // `StackMonitor`, and `Profile`, whose current function is the owner.
  ...["guard", "owner"] as const,
  // `Bus` and `Ramp`.
  ...["hookCalls", "lastHooked", "lastRead", "rampCycles", "rampValue", "rampShift"] as const,
  // `Interrupts` and `Metronomes`.
  ...["vectorBase", "chain", "beatCount"] as const,
  // `Waits`, for which the kernel counts its turns as events, and `Translations`.
  ...["isSearching", "events", "countdown"] as const,
];

/** Cells that hold a count of cycles, as a double. */
export const TIMES = ["limit", "end", "holdCycle", "nextBeat", "rampStart"] as const;

/** Bits of `PLAIN`. */
export const PLAIN_READ = 1;
export const PLAIN_WRITE = 2;

/** Any pointer with any displacement. */
const ADDRESSES = 0x10040;
/** Those of the largest chip. */
const WORDS = 0x20000;
const VECTORS = 64;

const SHAPES = {
  cells: [Int32Array, CELLS.length],
  times: [Float64Array, TIMES.length],
  /** The data space, an earlier copy of it, and a copy of flash. */
  D: [Uint8Array, ADDRESSES],
  SNAPSHOT: [Uint8Array, ADDRESSES],
  F: [Uint8Array, 2 * WORDS],
  /** By data address: whether a load, and a store, do nothing but move the byte. */
  PLAIN: [Uint8Array, ADDRESSES],

  /** By PC: whether `Waits` is told of a jump back to there, and whether any jump has led there. */
  WATCHED: [Uint8Array, WORDS],
  IS_TARGET: [Uint8Array, WORDS],
  /** By PC: what the instruction has reached, as `Memory` marks it. */
  REACHED: [Uint8Array, WORDS],
  /** By PC: the block that starts there, as `entryOf` packs it, or 0. */
  ENTRY: [Int32Array, WORDS],
  /** By PC: how often the instruction has been stepped, and the instruction as the stepper needs it. */
  RUNS: [Int32Array, WORDS],
  FIELDS: [Int32Array, WORDS],
  CONSTANT: [Int32Array, WORDS],
  TARGET: [Int32Array, WORDS],
  OWNER: [Int32Array, WORDS],

  /** A bit for each vector that is requested. */
  REQUESTS: [Int32Array, VECTORS / 32],
  /** By vector: what taking it does, and where its flag and its enable bit are. */
  TAKING: [Uint8Array, VECTORS],
  FLAG_ADDRESS: [Uint16Array, VECTORS],
  FLAG_MASK: [Uint8Array, VECTORS],
  ENABLE_ADDRESS: [Uint16Array, VECTORS],
  ENABLE_MASK: [Uint8Array, VECTORS],
  /** The vectors that have a metronome, and by vector its next beat and its period. */
  BEATING: [Uint8Array, VECTORS],
  BEAT: [Float64Array, VECTORS],
  PERIOD: [Float64Array, VECTORS],
} as const;

type Tables = { readonly [Name in keyof typeof SHAPES]: typeof SHAPES[Name][0]["prototype"] };

/** Each table starts on a cache line, and out of step with the last, so that entries of one index do not collide. */
const LINE_BYTES = 64;
const SKEW_BYTES = 5 * LINE_BYTES;
const WASM_PAGE_BYTES = 0x10000;

let arenaBytes = 0;

/** Where each table starts, and the size of its entries. */
export const TABLES = new Map(
  Object.entries(SHAPES).map(([name, [{ BYTES_PER_ELEMENT: entryBytes }, length]]) => {
    const offset = arenaBytes;
    arenaBytes += Math.ceil(length * entryBytes / LINE_BYTES) * LINE_BYTES + SKEW_BYTES;
    return [name, { offset, entryBytes }];
  }),
);

/** The size of the arena in WebAssembly's pages. */
export const ARENA_PAGES = Math.ceil(arenaBytes / WASM_PAGE_BYTES);

export type Arena = Tables & { readonly memory: WebAssembly.Memory };

export function buildArena(): Arena {
  const memory = new WebAssembly.Memory({ initial: ARENA_PAGES, maximum: ARENA_PAGES });
  const tables = Object.entries(SHAPES)
    .map((
      [name, [Table, length]],
    ) => [name, new Table(memory.buffer as ArrayBuffer, TABLES.get(name)!.offset, length)]);
  return { memory, ...Object.fromEntries(tables) };
}

function indices<Name extends string>(names: readonly Name[]): Readonly<Record<Name, number>> {
  return Object.fromEntries(names.map((name, index) => [name, index])) as Record<Name, number>;
}

/** The index of each in `cells`, and in `times`. */
export const CELL = indices(CELLS);
export const TIME = indices(TIMES);
