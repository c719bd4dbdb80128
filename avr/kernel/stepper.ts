// The kernel's inner loop. It enters translated code where a block starts that fits before the limit. All else it runs
// one instruction at a time: code that is not hot, the last cycles before an event, and whatever is unusual.

import {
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
import { CYCLE_BITS, flowOf, INDEX_BITS, READ_RAMP, SP_STORES, withCalls } from "../translator/mod.ts";
import { field, KIND } from "./fields.ts";

const RETI = KIND.firstOperation + OPERATIONS.findIndex(({ name }) => name === "RETI");
const INTERPRET = "interpret(); continue;";

/** Puts the stepper's names in place of those of the instruction set and the translator. */
function bind(code: string): string {
  return code
    .replace(FLAG_NAMES, "cpu.$&")
    .replace(/\b(sp|left)\b/g, "cpu.$&")
    .replaceAll("pc =", "to =")
    .replace(/\bR([dr])1\b/g, "D[$1 + 1]")
    .replace(/\bR(\d+|[dr])\b/g, "D[$1]")
    .replace(/\bB\b/g, field("B"))
    .replace(/\b(K|SHIFT)\b/g, "CONSTANT[pc]")
    .replaceAll("NEXT", "next");
}

/** One that jumps leaves in `to` where it goes. */
function caseOf(operation: Operation, pcBytes: number): string {
  const { address, target, flow, condition, signal } = operation;
  if (signal) return INTERPRET;
  const { access, effect } = flowOf(pcBytes, operation);
  const step = access?.step ?? 0;
  let code = "";
  if (step !== 0) code += `if (${step < 0 ? `sp - ${-step} < cpu.guard` : `sp + ${step} > RAM_END`}) { ${INTERPRET} }`;
  if (address !== undefined) {
    code += `a = ${typeof address === "number" ? `K + ${address}` : address}; ${withCalls(operation)};`;
  } else if (effect) code += `${effect};`;
  if (operation.enablesInterrupts) code += "hold();";
  if (condition) code += `if (${condition}) `;
  if (flow === "skip" || typeof target === "string") code += "to = TARGET[pc];";
  return code;
}

export function stepperSource(pcBytes: number): string {
  const cases = OPERATIONS.map((operation, kind) =>
    `case ${KIND.firstOperation + kind}: { ${caseOf(operation, pcBytes)} }`
  );
  const [newSp, isSpUnusual] = SP_STORES.second.guard.split("; ");
  cases.unshift(
    `case ${KIND.firstSpStore}: { ${SP_STORES.first.effect}; }`,
    `case ${KIND.secondSpStore}: { ${newSp}; if (${isSpUnusual}) { ${INTERPRET} } ${SP_STORES.second.effect}; }`,
  );
  return `
function step() {
  while (cpu.left > 0) {
    let pc = cpu.pc;
    let entry = ENTRY[pc];
    if (entry) {
      if (cpu.left > (entry & ${(1 << CYCLE_BITS) - 1}) && !cpu.isSearching) {
        if (units(entry >> ${CYCLE_BITS}, cpu.left, entry >> ${CYCLE_BITS + INDEX_BITS})) {
          onLoop();
          continue;
        }
        if (cpu.left <= 0) return;
        pc = cpu.pc;
      }
    }
    let countdown = cpu.countdown - 1;
    cpu.countdown = countdown;
    if (countdown === 0) look();
    RUNS[pc] += 1;
    let fields = FIELDS[pc];
    let kind = ${field("kind")};
    if (HAS_PROFILE) { if (kind > ${KIND.interpreted} && OWNER[pc] !== cpu.owner) enter(pc); }
    let d = ${field("d")};
    let r = ${field("r")};
    let next = pc + ${field("words")} & FLASH_MASK >> 1;
    let a = 0;
    let x = 0;
    let to = ~0;
    switch (kind) {
      case ${KIND.undecoded}: { decode(pc); continue; }
      case ${KIND.interpreted}: { ${INTERPRET} }
      ${bind(cases.join("\n"))}
    }
    if (to < 0) {
      cpu.left -= ${field("cycles")};
      cpu.pc = next;
      continue;
    }
    cpu.left -= ${field("takenCycles")};
    cpu.pc = to;
    // An interrupt may return to any instruction.
    if (kind !== ${RETI}) IS_TARGET[to] = 1;
    if (${field("closesLoop")}) { if (WATCHED[to] | cpu.isSearching) onLoop(); }
  }
}
`;
}

/** What the stepper and translated code both call. They do the usual cases, and leave the rest to `Memory`. */
export function accessSource(): string {
  const [rampAge, hasRampEnded] = bind(READ_RAMP.guard).split("; ");
  return `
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
  let fields = FIELDS[cpu.pc];
  cpu.holdCycle = cpu.limit - cpu.left + ${field("cycles")};
  if (cpu.pending) {
    cpu.limit -= cpu.left;
    cpu.left = 0;
  }
}
`;
}
