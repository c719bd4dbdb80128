// Events that a peripheral skips, against runs in which it has to make every one.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as fc from "fast-check";
import type { Machine } from "../../avr/mod.ts";
import { assertSameEveryWay } from "./machines.ts";
import { assembly, HALT, hexFile, run } from "./support.ts";

const VECTORS = 26;
const [OCR0B, ADCSRB, DDRC, PORTC] = [0x48, 0x7b, 0x27, 0x28];

/** Folds a register into a checksum in R2 and R3. */
const note = (register: string | number) => `lds r17, ${register}; add r2, r17; adc r3, r2`;
const pause = (turns: number, label: string) =>
  `ldi r24, ${turns & 0xff}; ldi r25, ${turns >> 8}; ${label}: sbiw r24, 1; brne ${label}`;

/** Every vector runs `handler`, and notes where it interrupted. The main loop pauses after each action. */
function program(handler: string, setUp: string, actions: [action: string, turns: number][]): Uint8Array {
  const vectors = "jmp handler; ".repeat(VECTORS - 1);
  const loop = actions.map(([action, turns], index) => `${action}; ${pause(turns, `pause${index}`)}`).join("; ");
  const served = `push r17; in r17, 0x3f; push r17; ${note(0x8fe)}; add r2, r24; ${handler}; pop r17; out 0x3f, r17`;
  return hexFile(
    assembly(`jmp main; ${vectors}handler: ${served}; pop r17; reti; main: ${setUp}; sei; again: ${loop}; rjmp again`),
  );
}

const hasMetronome = ({ cpu }: Machine) => cpu.nextBeat !== Infinity;
const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 254, 255));
const set = (register: string | number, value: fc.Arbitrary<number>) => value.map((value) => `${register} = ${value}`);
const script = (action: fc.Arbitrary<string>) =>
  fc.array(fc.tuple(action, fc.integer({ min: 1, max: 2500 })), { minLength: 1, maxLength: 6 });
const MASKING = fc.constantFrom("cli", "sei", "sei", "sei; SMCR = 1; sleep", "CLKPR = 128; CLKPR = 1");

describe("a metronome", () => {
  it("raises a timer's flags as the timer would, in every mode and through every change", async () => {
    const outputs = fc.tuple(fc.nat(15), fc.nat(3)).map(([COM, WGM]) => COM << 4 | WGM);
    const change = fc.oneof(
      set("TCCR0A", outputs),
      set("TCCR0B", fc.constantFrom(0, 1, 1, 2, 9, 10)),
      set("TIMSK0", fc.nat(7)),
      set("TIFR0", fc.nat(7)),
      ...["OCR0A", OCR0B, "TCNT0"].map((register) => set(register, byte)),
    );
    const look = fc.constantFrom("nop", note("TCNT0"), note("TIFR0"), note("PIND"));
    let beating = 0;
    const property = fc.property(
      fc.tuple(
        set("TCCR0A", outputs),
        set("OCR0A", byte),
        set(OCR0B, byte),
        set("TIMSK0", fc.integer({ min: 1, max: 7 })),
      ),
      fc.constantFrom("nop", note("TCNT0"), `sts ${OCR0B}, r2`),
      script(fc.oneof(change, look, MASKING)),
      (setUp, handler, actions) => {
        const code = program(handler, `DDRD = 0x60; TCCR0B = 1; ${setUp.join("; ")}`, actions);
        if (hasMetronome(assertSameEveryWay(code, 40_000))) beating++;
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 100 });
    assert(beating > 20);
  });

  it("gives the conversions of a free-running ADC, as its setting and its inputs change", async () => {
    const result = `${note("ADCL")}; ${note("ADCH")}`;
    const change = fc.oneof(
      set("ADMUX", fc.constantFrom(0x40, 0x41, 0x42, 0x61)),
      set("ADCSRA", fc.constantFrom(0xec, 0xed, 0xfc, 0xe4, 0x8c)),
      set(ADCSRB, fc.constantFrom(0, 0, 4)),
      ...[DDRC, PORTC].map((register) => set(register, fc.constantFrom(0, 2))),
    );
    const counted = Array.from({ length: 300 }, (_, index) => ({ value: 3 * index, isVolts: false }));
    const timed = counted.map((reading, index) => ({ ...reading, at: index * 37e-6 }));
    let beating = 0;
    const property = fc.property(
      fc.constantFrom(0x40, 0x41, 0x42),
      fc.constantFrom(result, note("ADCH"), "nop"),
      script(
        fc.oneof(
          change,
          fc.constantFrom(result, note("ADCL"), note("ADCSRA")),
          fc.constantFrom("sei", "sei; SMCR = 1; sleep"),
        ),
      ),
      (ADMUX, handler, actions) => {
        const code = program(handler, `TCCR0B = 2; TIMSK0 = 1; ADMUX = ${ADMUX}; ADCSRA = 0xec`, actions);
        if (hasMetronome(assertSameEveryWay(code, 40_000, { analog: { 0: counted, 2: timed } }))) beating++;
      },
    );
    // Chance seldom reads a result just after its pin has changed, or gives the trigger to a timer that was steady.
    const examples: [number, string, [string, number][]][] = [
      [0x41, "nop", [[`${PORTC} = 2; ${result}`, 700], [`${PORTC} = 0; ${result}`, 700]]],
      [0x40, result, [["nop", 3000], [`${ADCSRB} = 4`, 3000]]],
    ];
    await fc.assert(property, { seed: 8, numRuns: 60, examples });
    assert(beating > 15);
  });
});

describe("PWM that nobody watches", () => {
  it("has the level, when it is first looked at, of one that was watched all along", () => {
    const levels = new Set<number>();
    for (let cycles = 3; cycles < 3 + 256; cycles++) {
      const wait = `ldi r20, ${Math.floor(cycles / 3)}; wait: dec r20; brne wait; ${"nop; ".repeat(cycles % 3)}`;
      const [unwatched, watched] = ["GPIOR0", "PIND"].map((first) => {
        const setUp = `lds r0, ${first}; DDRD = 0x60; TCCR0A = 0xb3; OCR0A = 9; ${OCR0B} = 255; TCCR0B = 1`;
        const change = `${pause(200, "first")}; OCR0A = 101; ${OCR0B} = 102; ${pause(40, "second")}`;
        return run(`${setUp}; ${change}; ${wait}  lds r2, PIND; ${HALT}`).r[2];
      });
      assertEquals(unwatched, watched);
      levels.add(watched);
    }
    assert(levels.size > 1);
  });
});
