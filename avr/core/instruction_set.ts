// Each instruction once: its encoding, its cycles and its effect. The interpreter, the stepper and the translator
// are all generated from this table.
//
// Effects are JavaScript assignments over these names:
//   Rd, Rr      the operand registers; Rd1 and Rr1 are the ones after them; R0 to R31 are fixed registers
//   K, B        the constant, and the bit number
//   a, M        the data address, and the byte there
//   x           a temporary
//   D, F        the data space, and flash
//   C, T, I     flags, as 0 or 1
//   NZ          zero when the Z flag is set
//   N, V, S, H  flags, as bit 7 of any number, or bit 4 for H, so that setting one costs no masking

import type { Chip } from "../chips/mod.ts";

export interface Operation {
  name: string;
  /** Fixed bits and operand letters, highest bit first. */
  encoding: string;
  /** With a 2-byte return address, and no branch taken. */
  cycles: number;
  /** How the `d` and `r` fields name registers, if not directly. */
  registers?: "upper" | "pairs" | "upper pairs";
  /** Whether a second word holds the low 16 bits of K. */
  long?: boolean;
  needs?: Chip["features"][number];
  /** The value of `a`, as an offset to the constant K or as an expression. */
  address?: number | string;
  /** For an address in a pointer: its low register, and how far it moves: back before the access, or on after it. */
  pointer?: { low: number; step: number };
  effect?: string;
  /** SBI and CBI write this value to bit B alone, so that other flags in the register are not cleared. */
  writesBit?: 0 | 1;
  flow?: "jump" | "call" | "return" | "branch" | "skip";
  /** Where a jump, call or branch goes: K words on, to word K, or to an expression's value. */
  target?: "relative" | "absolute" | { computed: string };
  /** When a branch or skip is taken. */
  condition?: string;
  stack?: "push" | "pop";
  /** Whether it sets I, after which one more instruction runs before any interrupt. */
  enablesInterrupts?: boolean;
  /** The hardware outside the CPU that it triggers. */
  signal?: "sleep" | "wdr" | "spm";
}

export const RAMPZ = 0x5b;
const EIND = 0x5c;
const IO_START = 0x20;

type Details = Omit<Operation, "name" | "encoding" | "cycles">;

/** With these in each, all operations have one shape, which keeps the code that reads them fast. */
// deno-fmt-ignore
const NO_DETAILS: Record<keyof Details, undefined> = {
  registers: undefined, long: undefined, needs: undefined, address: undefined, pointer: undefined, effect: undefined,
  writesBit: undefined, flow: undefined, target: undefined, condition: undefined, stack: undefined,
  enablesInterrupts: undefined, signal: undefined,
};

function op(name: string, encoding: string, cycles: number, details: Details | string): Operation {
  return { name, encoding, cycles, ...NO_DETAILS, ...(typeof details === "string" ? { effect: details } : details) };
}

const upper = (effect: string): Details => ({ registers: "upper", effect });
const RESULT = "NZ = x & 255; N = x; S = x ^ V";
const STORE = "Rd = x & 255";

function add(carry: string): string {
  return `x = Rd + Rr${carry}; H = Rd ^ Rr ^ x; V = (Rd ^ x) & (Rr ^ x); C = x >> 8; ${RESULT}; ${STORE}`;
}

/** With a borrow, Z can only stay set, so that it holds for the whole of a wider number. */
function compare(operand: string, borrow = false): string {
  return `x = Rd - ${operand}${borrow ? " - C" : ""}; H = Rd ^ ${operand} ^ x; V = (Rd ^ ${operand}) & (Rd ^ x); ` +
    `C = x >> 8 & 1; NZ = ${borrow ? "NZ | " : ""}x & 255; N = x; S = x ^ V`;
}

const subtract = (operand: string, borrow = false) => `${compare(operand, borrow)}; ${STORE}`;
const logic = (value: string) => `Rd = ${value}; V = 0; NZ = Rd; N = Rd; S = Rd`;
const shiftRight = (top: string) => `x = Rd >> 1${top}; C = Rd & 1; S = C << 7; V = x ^ S; NZ = x; N = x; Rd = x`;
const signed = (register: string) => `(${register} << 24 >> 24)`;

function word(sign: string, overflow: string): Details {
  const effect = `x = (Rd | Rd1 << 8) ${sign} K; N = x >> 8; V = ${overflow}; S = N ^ V; C = x >> 16 & 1; ` +
    `NZ = x & 65535; ${STORE}; Rd1 = N & 255`;
  return { registers: "upper pairs", effect };
}

function multiply(left: string, right: string, shift = "", registers: Details["registers"] = "upper"): Details {
  const effect =
    `x = Math.imul(${left}, ${right}); C = x >> 15 & 1; NZ = x${shift} & 65535; R0 = NZ & 255; R1 = NZ >> 8`;
  return { needs: "mul", registers, effect };
}

const pair = (low: number) => `(R${low} | R${low + 1} << 8)`;
const setPair = (low: number, value: string) => `R${low} = ${value} & 255; R${low + 1} = ${value} >> 8 & 255`;
const Z = pair(30);

function through(low: number, step: number, move: string, hasDisplacement = false): Details {
  const pointer = { low, step };
  if (step < 0) return { pointer, address: `${pair(low)} - 1 & 65535`, effect: `${move}; ${setPair(low, "a")}` };
  if (step > 0) return { pointer, address: pair(low), effect: `${move}; x = a + 1; ${setPair(low, "x")}` };
  return { pointer, address: `${pair(low)}${hasDisplacement ? " + K" : ""}`, effect: move };
}

/** LD and ST through X, Y and Z. */
const POINTER_ACCESSES = [["LD", "0", "Rd = M"], ["ST", "1", "M = Rd"]].flatMap(([name, stores, move]) => [
  op(`${name} X`, `1001 00${stores}d dddd 1100`, 2, through(26, 0, move)),
  op(`${name}D Y`, `10K0 KK${stores}d dddd 1KKK`, 2, through(28, 0, move, true)),
  op(`${name}D Z`, `10K0 KK${stores}d dddd 0KKK`, 2, through(30, 0, move, true)),
  ...([["X", 26, "11"], ["Y", 28, "10"], ["Z", 30, "00"]] as const).flatMap(([pointer, low, bits]) => [
    op(`${name} ${pointer}+`, `1001 00${stores}d dddd ${bits}01`, 2, through(low, 1, move)),
    op(`${name} -${pointer}`, `1001 00${stores}d dddd ${bits}10`, 2, through(low, -1, move)),
  ]),
]);

/** The bits of SREG, lowest first: the variable that holds each, its values when set and clear, and its test. */
export const FLAGS = [
  { letter: "C", variable: "C", set: 1, clear: 0, isSet: "C !== 0" },
  { letter: "Z", variable: "NZ", set: 0, clear: 1, isSet: "NZ === 0" },
  { letter: "N", variable: "N", set: 128, clear: 0, isSet: "(N & 128) !== 0" },
  { letter: "V", variable: "V", set: 128, clear: 0, isSet: "(V & 128) !== 0" },
  { letter: "S", variable: "S", set: 128, clear: 0, isSet: "(S & 128) !== 0" },
  { letter: "H", variable: "H", set: 16, clear: 0, isSet: "(H & 16) !== 0" },
  { letter: "T", variable: "T", set: 1, clear: 0, isSet: "T !== 0" },
  { letter: "I", variable: "I", set: 1, clear: 0, isSet: "I !== 0" },
] as const;

/** SREG from the flags, and the flags from SREG in `x`. */
export const PACK_SREG =
  "C | (NZ - 1 >> 31 & 2) | N >> 5 & 4 | V >> 4 & 8 | S >> 3 & 16 | H << 1 & 32 | T << 6 | I << 7";
export const UNPACK_SREG =
  "C = x & 1; NZ = ~x & 2; N = x << 5; V = x << 4; S = x << 3; H = x >> 1; T = x >> 6 & 1; I = x >> 7";

/** Finds the flags' variables in code. */
export const FLAG_NAMES = /\b(NZ|[CNVSHTI])\b/g;

const FLAG_OPERATIONS = FLAGS.flatMap(({ letter, variable, set, clear, isSet }, index) => {
  const bits = index.toString(2).padStart(3, "0");
  return [
    op(`SE${letter}`, `1001 0100 0${bits} 1000`, 1, {
      effect: `${variable} = ${set}`,
      enablesInterrupts: letter === "I",
    }),
    op(`CL${letter}`, `1001 0100 1${bits} 1000`, 1, `${variable} = ${clear}`),
    op(`BRBS ${letter}`, `1111 00KK KKKK K${bits}`, 1, { flow: "branch", target: "relative", condition: isSet }),
    op(`BRBC ${letter}`, `1111 01KK KKKK K${bits}`, 1, {
      flow: "branch",
      target: "relative",
      condition: `!(${isSet})`,
    }),
  ];
});

const FAR_Z = `(${Z} | D[${RAMPZ}] << 16)`;
const flashByte = (address: string) => `F[${address} & FLASH_MASK]`;
const EXTENDED = { needs: "extended", target: { computed: `${Z} | D[${EIND}] << 16` } } as const;

export const OPERATIONS: readonly Operation[] = [
  op("NOP", "0000 0000 0000 0000", 1, {}),
  op("MOV", "0010 11rd dddd rrrr", 1, "Rd = Rr"),
  op("MOVW", "0000 0001 dddd rrrr", 1, { registers: "pairs", effect: "Rd = Rr; Rd1 = Rr1" }),
  op("LDI", "1110 KKKK dddd KKKK", 1, upper("Rd = K")),

  op("ADD", "0000 11rd dddd rrrr", 1, add("")),
  op("ADC", "0001 11rd dddd rrrr", 1, add(" + C")),
  op("SUB", "0001 10rd dddd rrrr", 1, subtract("Rr")),
  op("SBC", "0000 10rd dddd rrrr", 1, subtract("Rr", true)),
  op("SUBI", "0101 KKKK dddd KKKK", 1, upper(subtract("K"))),
  op("SBCI", "0100 KKKK dddd KKKK", 1, upper(subtract("K", true))),
  op("CP", "0001 01rd dddd rrrr", 1, compare("Rr")),
  op("CPC", "0000 01rd dddd rrrr", 1, compare("Rr", true)),
  op("CPI", "0011 KKKK dddd KKKK", 1, upper(compare("K"))),
  op("ADIW", "1001 0110 KKdd KKKK", 2, word("+", "N & ~Rd1")),
  op("SBIW", "1001 0111 KKdd KKKK", 2, word("-", "~N & Rd1")),
  op("NEG", "1001 010d dddd 0001", 1, `x = 0 - Rd; H = Rd ^ x; V = Rd & x; C = x >> 8 & 1; ${RESULT}; ${STORE}`),
  op("INC", "1001 010d dddd 0011", 1, `x = Rd + 1; V = x & ~Rd; ${RESULT}; ${STORE}`),
  op("DEC", "1001 010d dddd 1010", 1, `x = Rd - 1; V = ~x & Rd; ${RESULT}; ${STORE}`),

  op("AND", "0010 00rd dddd rrrr", 1, logic("Rd & Rr")),
  op("OR", "0010 10rd dddd rrrr", 1, logic("Rd | Rr")),
  op("EOR", "0010 01rd dddd rrrr", 1, logic("Rd ^ Rr")),
  op("ANDI", "0111 KKKK dddd KKKK", 1, upper(logic("Rd & K"))),
  op("ORI", "0110 KKKK dddd KKKK", 1, upper(logic("Rd | K"))),
  op("COM", "1001 010d dddd 0000", 1, `${logic("Rd ^ 255")}; C = 1`),
  op("ASR", "1001 010d dddd 0101", 1, shiftRight(" | Rd & 128")),
  op("LSR", "1001 010d dddd 0110", 1, shiftRight("")),
  op("ROR", "1001 010d dddd 0111", 1, shiftRight(" | C << 7")),
  op("SWAP", "1001 010d dddd 0010", 1, "Rd = (Rd << 4 | Rd >> 4) & 255"),
  op("BST", "1111 101d dddd 0BBB", 1, "T = Rd >> B & 1"),
  op("BLD", "1111 100d dddd 0BBB", 1, "Rd = Rd & ~(1 << B) | T << B"),

  op("MUL", "1001 11rd dddd rrrr", 2, { ...multiply("Rd", "Rr"), registers: undefined }),
  op("MULS", "0000 0010 dddd rrrr", 2, multiply(signed("Rd"), signed("Rr"))),
  op("MULSU", "0000 0011 0ddd 0rrr", 2, multiply(signed("Rd"), "Rr")),
  op("FMUL", "0000 0011 0ddd 1rrr", 2, multiply("Rd", "Rr", " << 1")),
  op("FMULS", "0000 0011 1ddd 0rrr", 2, multiply(signed("Rd"), signed("Rr"), " << 1")),
  op("FMULSU", "0000 0011 1ddd 1rrr", 2, multiply(signed("Rd"), "Rr", " << 1")),

  ...POINTER_ACCESSES,
  op("LDS", "1001 000d dddd 0000", 2, { long: true, address: 0, effect: "Rd = M" }),
  op("STS", "1001 001d dddd 0000", 2, { long: true, address: 0, effect: "M = Rd" }),
  op("IN", "1011 0KKd dddd KKKK", 1, { address: IO_START, effect: "Rd = M" }),
  op("OUT", "1011 1KKd dddd KKKK", 1, { address: IO_START, effect: "M = Rd" }),
  op("SBI", "1001 1010 KKKK KBBB", 2, { address: IO_START, writesBit: 1 }),
  op("CBI", "1001 1000 KKKK KBBB", 2, { address: IO_START, writesBit: 0 }),
  op("PUSH", "1001 001d dddd 1111", 2, { stack: "push" }),
  op("POP", "1001 000d dddd 1111", 2, { stack: "pop" }),
  op("LPM R0", "1001 0101 1100 1000", 3, `R0 = ${flashByte(Z)}`),
  op("LPM", "1001 000d dddd 0100", 3, `Rd = ${flashByte(Z)}`),
  op("LPM Z+", "1001 000d dddd 0101", 3, `x = ${Z}; Rd = ${flashByte("x")}; x = x + 1; ${setPair(30, "x")}`),
  op("ELPM R0", "1001 0101 1101 1000", 3, { needs: "extended", effect: `R0 = ${flashByte(FAR_Z)}` }),
  op("ELPM", "1001 000d dddd 0110", 3, { needs: "extended", effect: `Rd = ${flashByte(FAR_Z)}` }),
  op("ELPM Z+", "1001 000d dddd 0111", 3, {
    needs: "extended",
    effect: `x = ${FAR_Z}; Rd = ${flashByte("x")}; x = x + 1; ${setPair(30, "x")}; D[${RAMPZ}] = x >> 16`,
  }),

  ...FLAG_OPERATIONS,
  op("CPSE", "0001 00rd dddd rrrr", 1, { flow: "skip", condition: "Rd === Rr" }),
  op("SBRC", "1111 110d dddd 0BBB", 1, { flow: "skip", condition: "(Rd & 1 << B) === 0" }),
  op("SBRS", "1111 111d dddd 0BBB", 1, { flow: "skip", condition: "(Rd & 1 << B) !== 0" }),
  op("SBIC", "1001 1001 KKKK KBBB", 1, {
    flow: "skip",
    address: IO_START,
    effect: "x = M",
    condition: "(x & 1 << B) === 0",
  }),
  op("SBIS", "1001 1011 KKKK KBBB", 1, {
    flow: "skip",
    address: IO_START,
    effect: "x = M",
    condition: "(x & 1 << B) !== 0",
  }),
  op("RJMP", "1100 KKKK KKKK KKKK", 2, { flow: "jump", target: "relative" }),
  op("JMP", "1001 010K KKKK 110K", 3, { flow: "jump", target: "absolute", long: true, needs: "jmp" }),
  op("IJMP", "1001 0100 0000 1001", 2, { flow: "jump", target: { computed: Z } }),
  op("EIJMP", "1001 0100 0001 1001", 2, { flow: "jump", ...EXTENDED }),
  op("RCALL", "1101 KKKK KKKK KKKK", 3, { flow: "call", target: "relative" }),
  op("CALL", "1001 010K KKKK 111K", 4, { flow: "call", target: "absolute", long: true, needs: "jmp" }),
  op("ICALL", "1001 0101 0000 1001", 3, { flow: "call", target: { computed: Z } }),
  op("EICALL", "1001 0101 0001 1001", 3, { flow: "call", ...EXTENDED }),
  op("RET", "1001 0101 0000 1000", 4, { flow: "return" }),
  op("RETI", "1001 0101 0001 1000", 4, { flow: "return", effect: "I = 1", enablesInterrupts: true }),

  op("SLEEP", "1001 0101 1000 1000", 1, { signal: "sleep" }),
  op("WDR", "1001 0101 1010 1000", 1, { signal: "wdr" }),
  op("SPM", "1001 0101 1110 1000", 1, { signal: "spm" }),
  // Without an on-chip debugger, the chip treats BREAK as NOP.
  op("BREAK", "1001 0101 1001 1000", 1, {}),
];

/** Stands for every opcode that the chip lacks. */
export const ILLEGAL: Operation = op("illegal", "", 0, {});

/** Whether the operation stores to its data address. */
export function stores({ effect, writesBit }: Operation): boolean {
  return writesBit !== undefined || effect !== undefined && effect.startsWith("M = ");
}
