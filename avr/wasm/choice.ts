// Goes to one of many labels by a tree of comparisons.
//
// A jump table is shorter, but some hosts predict only the last target of an indirect jump, whereas every host predicts
// the branches of a tree from their history.

import { OP, pushNumber, VOID } from "./binary.ts";

/**
 * A local holds `first` plus an index into `weights`, which is also the depth of the label to go to. The greater a
 * weight, the fewer the comparisons.
 */
export function pushChoice(code: Pick<number[], "push">, local: number, first: number, weights: number[]): void {
  const choose = (from: number, to: number, weight: number, nesting: number): void => {
    if (to - from === 1) {
      code.push(OP.br);
      return pushNumber(code, from + nesting);
    }
    let middle = from + 1;
    let below = weights[from];
    while (middle < to - 1 && 2 * below + weights[middle] < weight) below += weights[middle++];
    code.push(OP.get, local, OP.const);
    pushNumber(code, first + middle);
    code.push(OP.lt_s, OP.if, VOID);
    choose(from, middle, below, nesting + 1);
    code.push(OP.end);
    choose(middle, to, weight - below, nesting);
  };
  choose(0, weights.length, weights.reduce((sum, weight) => sum + weight), 0);
}
