// Runs one instruction, with every check: at the start of a run, under the debugger, and wherever WebAssembly finds
// something too unusual.

import { Fault } from "../../hal/mod.ts";
import { CELL } from "./arena.ts";
import { type Core, generate } from "./core.ts";
import { flagsInCells } from "./cpu.ts";
import { type Operation, OPERATIONS } from "./instruction_set.ts";
import type { Instruction } from "./program.ts";

/** Puts the machine's state in place of the instruction set's names. */
function bind(code: string): string {
  return flagsInCells(code)
    .replace(/^M = Rd/, "memory.write(a, Rd)")
    .replace(/\bF\[(.*FLASH_MASK)\]/, "program.load($1)")
    .replace(/\bM\b/, "memory.read(a)")
    .replace(/\bR([dr])(1?)\b/g, (_, operand, after) => `D[at.${operand}${after && " + 1"}]`)
    .replace(/\bR(\d+)\b/g, "D[$1]")
    .replace(/\b[KB]\b/g, "at.$&");
}

function statements(operation: Operation): string[] {
  const { address, effect, writesBit, flow, target, condition, stack, signal } = operation;
  const destination = typeof target === "object" ? `(${bind(target.computed)}) & FLASH_MASK >> 1` : "at.target";
  const leave = (pc: string) => `cells[${CELL.pc}] = ${pc}; cells[${CELL.left}] -= at.takenCycles; return true`;
  return [
    address !== undefined && `a = ${typeof address === "number" ? "at.address" : bind(address)}`,
    effect && bind(effect),
    writesBit !== undefined && `memory.write(a, ${writesBit} << at.B, 1 << at.B)`,
    stack && (stack === "push" ? "memory.push(D[at.d])" : "D[at.d] = memory.pop()"),
    signal && `signals.${signal}()`,
    operation.enablesInterrupts && "cpu.holdInterrupts(at.cycles)",
    flow === "call" && "memory.pushAddress(at.next)",
    (flow === "call" || flow === "jump") && leave(destination),
    flow === "return" && leave("memory.popAddress()"),
    condition && `if (${bind(condition)}) { ${leave(destination)}; }`,
    `cells[${CELL.pc}] = at.next; cells[${CELL.left}] -= at.cycles; return false`,
  ].filter((statement) => typeof statement === "string");
}

function illegalOpcode({ cpu, program }: Core): Fault {
  const opcode = program.word(cpu.pc);
  const reason = opcode === 0xffff
    ? "The firmware ran into erased flash"
    : `The ${program.chip.name} has no instruction with the opcode 0x${opcode.toString(16).padStart(4, "0")}`;
  return new Fault("illegal-opcode", reason);
}

/** Runs one instruction. Returns whether it jumped. */
type Handler = (at: Instruction) => boolean;

/**
 * Returns a function that runs one instruction, and says whether it jumped.
 *
 * Each operation has a function of its own. In one large `switch`, every operation that ran for the first time would
 * make the JavaScript engine optimise all of it again, which takes longer than most runs spend interpreting.
 */
export function buildInterpreter(core: Core): () => boolean {
  const { cpu, bus, program, profile, hasRun, traps } = core;
  const handlers = new Array<Handler | undefined>(OPERATIONS.length).fill(undefined);
  const build = (operation: Operation) =>
    generate<Handler>(core, `(at) => { let a = 0, x = 0; ${statements(operation).join("; ")}; }`);
  return () => {
    const { pc } = cpu;
    const at = program.at(pc);
    const trap = traps.get(pc);
    hasRun[pc] = 1;
    if (trap !== undefined) {
      bus.countHook();
      trap.action();
    }
    profile?.enter(pc);
    if (at.kind < 0) throw illegalOpcode(core);
    return (handlers[at.kind] ??= build(at.operation))(at);
  };
}
