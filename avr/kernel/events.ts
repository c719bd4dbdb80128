// The kernel's outer loop. It does what the main loop does, for the events that need no peripheral's own code.

import { TAKING } from "../peripherals/mod.ts";

export const EVENTS = `
function run() {
  while (1) {
    let now = cpu.limit - cpu.left;
    if (now >= cpu.nextBeat) beat();
    if (now >= cpu.end) return;
    cpu.events += 1;
    if (!(cpu.pending & cpu.I)) {
      let limit = cpu.end;
      if (cpu.nextBeat < limit) limit = cpu.nextBeat;
      cpu.limit = limit;
      cpu.left = limit - now;
      step();
    } else if (now === cpu.holdCycle) {
      // An interrupt that is being held back waits for one instruction only.
      cpu.limit = now + 1;
      cpu.left = 1;
      step();
    } else interrupt();
  }
}

// Raises the flags of the metronomes that are due. One that finds its flag still set falls silent.
function beat() {
  let now = cpu.limit - cpu.left;
  let index = cpu.beatCount;
  cpu.nextBeat = Infinity;
  while (index > 0) {
    index -= 1;
    let vector = BEATING[index];
    let flag = FLAG_ADDRESS[vector];
    while (BEAT[vector] <= now) {
      BEAT[vector] += PERIOD[vector];
      if (D[flag] & FLAG_MASK[vector]) {
        BEAT[vector] = Infinity;
        TAKING[vector] = ${TAKING.callsOwner};
      }
      D[flag] |= FLAG_MASK[vector];
      if (D[ENABLE_ADDRESS[vector]] & ENABLE_MASK[vector]) {
        REQUESTS[vector >> 5] |= 1 << vector;
        cpu.pending = 1;
      }
    }
    if (BEAT[vector] < cpu.nextBeat) cpu.nextBeat = BEAT[vector];
  }
}

// As \`Executor.takeInterrupt\`, to which it leaves the unusual cases.
function interrupt() {
  let word = REQUESTS[0] === 0;
  let lowestBit = REQUESTS[word] & 0 - REQUESTS[word];
  let vector = (word << 5) + 31 - Math.clz32(lowestBit);
  if (HAS_PROFILE || cpu.sp - PC_BYTES < cpu.guard || cpu.sp > RAM_END) return takeInterrupt();
  D[cpu.sp] = cpu.pc;
  D[cpu.sp - 1] = cpu.pc >> 8;
  if (PC_BYTES > 2) D[cpu.sp - 2] = cpu.pc >> 16;
  cpu.sp -= PC_BYTES;
  if (cpu.limit - cpu.left - cpu.holdCycle > CHAIN_GAP_CYCLES) cpu.chain = 0;
  else chain(vector);
  if (TAKING[vector] === ${TAKING.callsOwner}) acknowledge(vector);
  else if (TAKING[vector] === ${TAKING.clearsFlag}) {
    D[FLAG_ADDRESS[vector]] &= ~FLAG_MASK[vector];
    REQUESTS[word] &= ~lowestBit;
    cpu.pending = (REQUESTS[0] | REQUESTS[1]) !== 0;
  }
  cpu.pc = cpu.vectorBase + Math.imul(vector, VECTOR_WORDS);
  cpu.I = 0;
  cpu.left -= PC_BYTES + 2;
}
`;
