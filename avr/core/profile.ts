import { CELL } from "./arena.ts";
import type { Cpu } from "./cpu.ts";

/** Counts awake cycles by function. Work is done only when the PC crosses from one to another. */
export class Profile {
  private readonly cpu: Cpu;
  readonly owners: Int32Array;
  /** By function: the times at which it was left, less those at which it was entered. */
  readonly balances: Float64Array;

  /** `owners` gives the number of the function at each word of flash. */
  constructor(cpu: Cpu, owners: Int32Array, count: number) {
    this.cpu = cpu;
    this.owners = owners;
    this.balances = new Float64Array(count);
  }

  /** The function that has been entered and not yet left. */
  get current(): number {
    return this.cpu.arena.cells[CELL.owner];
  }

  /** Called before the code at a PC runs. */
  enter(pc: number): void {
    const owner = this.owners[pc];
    if (owner === this.current) return;
    const now = this.cpu.awakeCycles;
    this.balances[this.current] += now;
    this.balances[owner] -= now;
    this.cpu.arena.cells[CELL.owner] = owner;
  }

  /** To be called before a loop's turns are skipped. Each would have gone as the one since `before` did. */
  repeat(before: Float64Array, turns: number): void {
    this.cycles().forEach((cycles, owner) => {
      const skipped = turns * (cycles - before[owner]);
      this.balances[owner] += skipped;
      this.balances[this.current] -= skipped;
    });
  }

  /** By function number. */
  cycles(): Float64Array {
    return this.balances.with(this.current, this.balances[this.current] + this.cpu.awakeCycles);
  }
}
