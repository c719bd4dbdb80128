// The kernel's inner loop. It enters translated code where a block starts that fits before the limit. All else it runs
// one instruction at a time: code that is not hot yet, the last cycles before an event, and accesses to peripherals.

import {
  type Core,
  FLAG_NAMES,
  type Operation,
  OPERATIONS,
  PACK_SREG,
  PLAIN_READ,
  PLAIN_WRITE,
  SPH,
  SPL,
  SREG,
  UNPACK_SREG,
} from "../core/mod.ts";
import { PAGE_SHIFT, READ_RAMP, stackUse } from "../translator/mod.ts";

/** The values of `KIND` that come before those of the operations. */
const [UNDECODED, INTERPRETED, FIRST_OPERATION] = [0, 1, 2];

/** Puts the stepper's names in place of those of the instruction set and the translator. */
function bind(code: string): string {
  return code
    .replace(FLAG_NAMES, "cpu.$&")
    .replace(/\b(sp|left)\b/g, "cpu.$&")
    .replace(/\bpc =/, "to =")
    .replace(/^M = Rd/, "store(a, Rd, 255)")
    .replace(/\bM\b/, "load(a)")
    .replace(/\bR([dr])(1?)\b/g, (_, operand, after) => `D[${operand}${after && " + 1"}]`)
    .replace(/\bR(\d+)\b/g, "D[$1]")
    .replace(/\bB\b/g, "FIELD_B[pc]")
    .replaceAll("NEXT", "FOLLOWING[pc]");
}

/** One that jumps leaves in `to` where it goes. */
function caseOf(operation: Operation, pcBytes: number): string {
  const { address, writesBit, target, flow, condition, signal } = operation;
  if (signal) return "interpret(); continue;";
  const { unusual, effect } = stackUse(pcBytes, operation) ?? { effect: operation.effect };
  const isDirect = flow === "skip" || typeof target === "string";
  const statements = [
    unusual && `if (${bind(unusual)}) { interpret(); continue; }`,
    address !== undefined && `a = ${typeof address === "number" ? `K + ${address}` : bind(address)};`,
    effect && `${bind(effect)};`,
    writesBit !== undefined && bind(`store(a, ${writesBit} << B, 1 << B);`),
    operation.enablesInterrupts && "hold();",
    isDirect && `${condition ? `if (${bind(condition)}) ` : ""}to = TARGET[pc];`,
  ];
  return statements.filter(Boolean).join(" ");
}

export function stepperSource(pcBytes: number): string {
  const cases = OPERATIONS.map((operation, kind) =>
    `case ${FIRST_OPERATION + kind}: { ${caseOf(operation, pcBytes)} }`
  );
  const [rampAge, hasRampEnded] = bind(READ_RAMP.unusual!).split("; ");
  return `
function step() {
  while (cpu.left > 0) {
    let pc = cpu.pc;
    if (ENTRY[pc]) {
      if (cpu.left > BLOCK_CYCLES[pc] && cpu.limit - cpu.left >= cpu.searchEnd) {
        if (pages(pc, cpu.left, cpu.sp, cpu.C, cpu.NZ, pc >> ${PAGE_SHIFT})) {
          onLoop();
          continue;
        }
        pc = cpu.pc;
      }
    }
    let page = pc >> ${PAGE_SHIFT};
    COUNTDOWN[page] -= 1;
    if (COUNTDOWN[page] === 0) translate(page);
    if (HAS_PROFILE) { if (KIND[pc] >= ${FIRST_OPERATION} && OWNER[pc] !== cpu.owner) enter(pc); }
    let d = FIELD_D[pc];
    let r = FIELD_R[pc];
    let K = FIELD_K[pc];
    let a = 0;
    let x = 0;
    let to = ~0;
    switch (KIND[pc]) {
      case ${UNDECODED}: { decode(pc); continue; }
      case ${INTERPRETED}: { interpret(); continue; }
      ${cases.join("\n")}
    }
    if (to < 0) {
      cpu.left -= CYCLES[pc];
      cpu.pc = FOLLOWING[pc];
      continue;
    }
    cpu.left -= TAKEN_CYCLES[pc];
    cpu.pc = to;
    // An interrupt may return to any instruction.
    IS_TARGET[to] |= KIND[pc] !== ${FIRST_OPERATION + OPERATIONS.findIndex(({ name }) => name === "RETI")};
    if (CLOSES_LOOP[pc] && (WATCHED[to] !== 0 || cpu.limit - cpu.left < cpu.searchEnd)) onLoop();
  }
}

function load(a): number {
  // The first load from below RAM goes through \`Memory\`, which marks it.
  if (a >= RAM_START || REACHED[cpu.pc] !== 0) {
    if (PLAIN[a] & ${PLAIN_READ}) return D[a];
    if (a === RAMP) {
      ${rampAge};
      if (${hasRampEnded}) return read(RAMP);
      ${bind(READ_RAMP.effect)};
      return cpu.lastRead;
    }
  }
  if (a === ${SREG}) return ${bind(PACK_SREG)};
  if (a === ${SPL}) return cpu.sp & 255;
  if (a === ${SPH}) return cpu.sp >> 8;
  return read(a);
}

function store(a, x, mask) {
  if (a === ${SREG}) {
    if (x >> 7 > cpu.I) hold();
    ${bind(UNPACK_SREG)};
  } else if ((PLAIN[a] & ${PLAIN_WRITE}) !== 0 && (a >= RAM_START || REACHED[cpu.pc] !== 0)) {
    D[a] = D[a] & ~mask | x & mask;
  } else write(a, x, mask);
}

// As \`Cpu.holdInterrupts\`.
function hold() {
  cpu.holdCycle = cpu.limit - cpu.left + CYCLES[cpu.pc];
  if (cpu.pending) {
    cpu.limit -= cpu.left;
    cpu.left = 0;
  }
}
`;
}

/** Puts an instruction that is about to run in the stepper's tables. */
export function decode({ cpu: { arena }, program, profile, traps, hasRun }: Core, pc: number): void {
  const { kind, d, r, K, B, next, target, cycles, takenCycles, closesLoop } = program.at(pc);
  hasRun[pc] = 1;
  arena.KIND[pc] = kind < 0 || traps.has(pc) ? INTERPRETED : FIRST_OPERATION + kind;
  arena.FIELD_D[pc] = d;
  arena.FIELD_R[pc] = r;
  arena.FIELD_B[pc] = B;
  arena.FIELD_K[pc] = K;
  arena.FOLLOWING[pc] = next;
  arena.TARGET[pc] = target;
  arena.CYCLES[pc] = cycles;
  arena.TAKEN_CYCLES[pc] = takenCycles;
  arena.CLOSES_LOOP[pc] = Number(closesLoop);
  if (profile) arena.OWNER[pc] = profile.owners[pc];
}
