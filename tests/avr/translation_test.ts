// The short cuts that translated code takes, against the interpreter, which takes none.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as fc from "fast-check";
import { assertSameEveryWay } from "./machines.ts";
import { assembly, ENDLESS, HALT, hexFile, REGISTERS, run, withHandler } from "./support.ts";

const TIMER0_OVF = 16;
const DAY = 86_400;

/** Counts overflows at 0x100, as Arduino's `millis` does. */
const TICK = "push r16; in r16, 0x3f; push r16; lds r16, 256; inc r16; sts 256, r16; " +
  "pop r16; out 0x3f, r16; pop r16; reti";
const MILLIS = "millis: push r17; in r17, 0x3f; cli; lds r24, 256; out 0x3f, r17; pop r17; ret";

/** Runs `main` under a timer interrupt. Every eight words count as a function, so the profile is compared too. */
function assertSameEitherWay(main: string, cycles = 30_000): void {
  const code = hexFile(assembly(withHandler(TIMER0_OVF, `${TICK}; ${MILLIS}`, `TCCR0B = 2; TIMSK0 = 1; sei; ${main}`)));
  assertSameEveryWay(code, cycles);
}

describe("translated AVR code", () => {
  it("reaches registers, I/O and RAM through one pointer", async () => {
    const { PINB, PORTB, GPIOR0, TCNT0, TCNT1L, TIFR0, SREG } = REGISTERS;
    const address = fc.constantFrom(5, PINB, PORTB, GPIOR0, TCNT0, TCNT1L, TIFR0, SREG, 0x120);
    const property = fc.property(address, address, fc.boolean(), (first, second, stores) => {
      const point = (at: number) => `ldi r30, ${at & 0xff}; ldi r31, ${at >> 8}; ldi r20, 40; rcall touch`;
      const touch = `touch: ld r4, Z; add r5, r4; inc r5; ${stores ? "st Z, r5" : "nop"}; dec r20; brne touch; ret`;
      assertSameEitherWay(`TCCR1B = 1; again: ${point(first)}; ${point(second)}; rjmp again; ${touch}`);
    });
    await fc.assert(property, { seed: 4, numRuns: 50 });
  });

  it("checks a run of accesses through one pointer, where it crosses an edge of RAM", async () => {
    const access = fc.constantFrom("ld r4, Z+", "ld r4, -Z", "ldd r4, Z+9", "st Z+, r5", "st -Z, r5", "std Z+7, r5")
      .map((access) => `${access}; add r5, r4`);
    const other = fc.constantFrom(
      "adiw r30, 2",
      "push r5; inc r5; pop r6",
      "ld r30, Z",
      "ror r5",
      "lds r6, 512; inc r6; sts 512, r6",
      "sbrc r5, 0; dec r5",
    );
    const body = fc.array(fc.oneof({ weight: 3, arbitrary: access }, other), { minLength: 2, maxLength: 8 });
    const property = fc.property(body, fc.boolean(), (body, goesUp) => {
      const start = goesUp ? "ldi r24, 0x70; ldi r25, 8" : "ldi r24, 0x80; ldi r25, 1";
      const step = goesUp ? "adiw r24, 1" : "sbiw r24, 1";
      const lowerStack = "SPH = 4; SPL = 0";
      assertSameEitherWay(
        `${lowerStack}; ${start}; again: movw r30, r24; ${body.join("; ")}; ${step}; rjmp again`,
        6000,
      );
    });
    await fc.assert(property, { seed: 6, numRuns: 60 });
  });

  it("reads a timer's count in every mode, as the mode and the count change", async () => {
    const mode = fc.tuple(fc.nat(3), fc.constantFrom(0, 1, 2, 3, 9, 10), fc.nat(255))
      .map(([A, B, value]) => `TCCR0A = ${A}; TCCR0B = ${B}; OCR0A = ${value}; TCNT0 = ${255 - value}`);
    const property = fc.property(fc.constantFrom("cli", "sei"), mode, mode, (mask, first, second) => {
      const sum = "sum: in r4, 0x26; add r5, r4; adc r6, r5; dec r20; brne sum; ret";
      assertSameEitherWay(`${mask}; again: ${first}; rcall sum; ${second}; rcall sum; rjmp again; ${sum}`);
    });
    await fc.assert(property, { seed: 5, numRuns: 40 });
  });

  const loops = {
    "calls a function": "wait: rcall millis; cp r24, r20; breq wait; mov r20, r24; inc r21; rjmp wait",
    "polls a byte": "wait: lds r24, 256; cp r24, r20; breq wait; mov r20, r24; inc r21; rjmp wait",
    "polls a bit": "wait: lds r24, 256; eor r24, r20; sbrs r24, 0; rjmp wait; com r20; inc r21; rjmp wait",
    "polls a byte, and counts": "wait: inc r21; lds r24, 256; cp r24, r20; breq wait; mov r20, r24; rjmp wait",
    "waits for a count": "wait: in r24, 0x26; cpi r24, 200; brne wait; inc r21; rjmp wait",
    "counts its turns": "wait: inc r21; rcall millis; cp r24, r20; breq wait; mov r20, r24; add r22, r21; rjmp wait",
    "has two ways round": "wait: rcall millis; sbrc r24, 1; rjmp even; nop; nop; even: nop; rjmp wait",
    "counts in a freed byte of the stack": "wait: lds r2, 2303; inc r2; push r2; pop r2; mov r2, r1; rjmp wait",
  };
  for (const [name, loop] of Object.entries(loops)) {
    it(`is exact in a loop that ${name}`, () => assertSameEitherWay(loop, 200_000));
  }

  // Either would take hours if its turns were run.
  for (const [name, load] of [["calls a function", "rcall millis"], ["is also an outer loop", "lds r24, 256"]]) {
    it(`skips a day of a waiting loop that ${name}`, () => {
      const main = `256 = 0; WDTCSR = 0x18; WDTCSR = 0x61; sei; wait: ${load}; cp r24, r20; breq wait; ` +
        `mov r20, r24; adiw r28, 1; rjmp wait; ${HALT}`;
      const { r, cycles } = run(withHandler(6, `${TICK}; ${MILLIS}`, main), { ...ENDLESS, seconds: DAY });
      assertEquals(r[28] | r[29] << 8, Math.floor(DAY / 8.192));
      assert(cycles.total >= DAY * 16e6);
    });
  }
});
