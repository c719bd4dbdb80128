import { type Code, fill, type Operands } from "../wasm/mod.ts";
import { compile, COPIES, FLAG_BITS, type Local, LOCALS, type Template } from "./template.ts";

const FIRST = LOCALS.indexOf(COPIES[0]);

/** By place in `COPIES`. Each is compiled when it is first needed. */
const LOADS: Code[] = [];
const STORES: Code[] = [];

export function indexOf(local: Local, operands: Operands): number {
  return typeof local === "number" ? local : operands[local];
}

function homeOf(name: string): string {
  return name.startsWith("R") ? `D[${name.slice(1)}]` : `cpu.${name}`;
}

/** Writes the statements of one block. It loads each register and flag once, and stores it only before a way out. */
export class Copies {
  readonly #loaded = new Set<number>();
  #changed = new Set<number>();

  constructor(private readonly bytes: number[]) {}

  /** Loads what a template reads. */
  load({ inputs }: Template, operands: Operands): void {
    for (let at = 0; at < inputs.length; at++) {
      const local = indexOf(inputs[at], operands);
      if (this.#loaded.has(local)) continue;
      this.#loaded.add(local);
      fill(this.bytes, LOADS[local - FIRST] ??= compile(`${LOCALS[local]} = ${homeOf(LOCALS[local])}`)[0].code, {});
    }
  }

  write(template: Template, operands: Operands): void {
    this.load(template, operands);
    fill(this.bytes, template.code, operands);
    if (template.output === undefined) return;
    const local = indexOf(template.output, operands);
    this.#loaded.add(local);
    this.#changed.add(local);
  }

  /** Stores the registers that have changed, and such of these flags as have. The other flags are left for later. */
  flush(flags: number): void {
    for (const local of this.#changed) {
      if ((FLAG_BITS.get(LOCALS[local]) ?? 0) & ~flags) continue;
      fill(this.bytes, STORES[local - FIRST] ??= compile(`${homeOf(LOCALS[local])} = ${LOCALS[local]}`)[0].code, {});
      this.#changed.delete(local);
    }
  }

  /** Stores these flags on a way that branches off. On the way that goes on, they still count as changed. */
  flushAside(flags: number): void {
    const changed = new Set(this.#changed);
    this.flush(flags);
    this.#changed = changed;
  }

  /** The flags that have not been stored can no longer be seen. */
  forget(): void {
    this.#changed.clear();
  }
}
