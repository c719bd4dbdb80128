import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { CPU } from "avr8js";
import * as fc from "fast-check";
import { BOARDS } from "../../boards/mod.ts";
import memoryElf from "../fixtures/avr/memory.elf.base64" with { type: "text" };
import { stepPeer } from "./avr8js_peer.ts";
import { assertSameEveryWay, boot, HZ, INTERPRETED, stateAfter } from "./machines.ts";
import { randomProgram } from "./random_program.ts";
import { assembly, ENDLESS, fromBase64, HALT, hexFile, run, until } from "./support.ts";

const registerValues = fc.uint8Array({ minLength: 32, maxLength: 32 });

describe("the AVR core", () => {
  it("agrees with avr8js on random programs, interpreted and translated", async () => {
    const property = fc.property(
      randomProgram,
      registerValues,
      fc.integer({ min: 1, max: 4000 }),
      (source, registers, steps) => {
        const code = hexFile(assembly(`rjmp start; ${source}`));
        const flash = new Uint8Array(32_768).fill(0xff);
        flash.set(boot(code, INTERPRETED).program.flash);
        const peer = new CPU(new Uint16Array(flash.buffer), 2048);
        peer.data.set(registers);
        for (let step = 0; step < steps; step++) stepPeer(peer);
        for (const hotAfter of [INTERPRETED, 3, 200]) {
          const machine = boot(code, hotAfter);
          machine.debugger.registers.set(registers);
          const { pc, sp, sreg, cycle, data } = stateAfter(machine, peer.cycles);
          assertEquals([pc, sp, sreg, cycle], [peer.pc, peer.SP, peer.SREG, peer.cycles]);
          assertEquals(data.subarray(0, 32), peer.data.subarray(0, 32));
          assertEquals(data.subarray(0x100), peer.data.subarray(0x100));
        }
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 120 });
  });

  it("takes interrupts at the same instruction whether code is interpreted or translated, in any slices", async () => {
    // The handler sums the interrupted SREG, the return address and the timer into RAM.
    const handler = "push r16; in r16, 0x3f; push r16; push r28; push r29; in r28, 0x3d; in r29, 0x3e; " +
      ["ldd r16, Y+3", "ldd r16, Y+6", "lds r16, TCNT1L"].map((load, n) =>
        `${load}; lds r1, ${0x400 + n}; add r1, r16; sts ${0x400 + n}, r1`
      ).join("; ") + "; pop r29; pop r28; pop r16; out 0x3f, r16; pop r16; reti";
    const property = fc.property(
      randomProgram,
      fc.integer({ min: 0, max: 255 }),
      fc.integer({ min: 300, max: 9000 }),
      (source, top, work) => {
        const setUp = `TCCR1B = 9; OCR1AH = 1; OCR1AL = ${top}; TIMSK1 = 2; sei; rjmp start`;
        const code = hexFile(
          assembly(`rjmp main; _loc 44; rjmp handler; ${source}; handler: ${handler}; main: ${setUp}`),
        );
        assertEquals(stateAfter(boot(code, 2), 20_000, work), stateAfter(boot(code, INTERPRETED), 20_000));
        assertSameEveryWay(code, 20_000);
      },
    );
    // Chance seldom gives a critical section that ends, in translated code, with an interrupt waiting.
    const critical =
      "_loc 128; start: cli; ldi r18, 40; wait: dec r18; brne wait; rjmp 0; SREG = 0x80; nop; nop; rjmp start";
    await fc.assert(property, { seed: 2, numRuns: 40, examples: [[critical, 7, 9000]] });
  });

  it("ends any bytes in a report, and in the same state either way", async () => {
    // Left to chance, a program would fault within a few instructions, so many words are writes to I/O registers.
    const word = fc.integer({ min: 0, max: 0xffff });
    const ioWrite = fc.tuple(fc.integer({ min: 0x20, max: 0xc7 }), word)
      .map(([address, value]) => [0xe000 | value & 0x0f0f, 0x9300, address]);
    const sleep = fc.constant([0x9478, 0x9588]);
    const pieces = fc.array(fc.oneof(word.map((value) => [value]), ioWrite, ioWrite, ioWrite, sleep), {
      maxLength: 40,
      size: "max",
    });
    const property = fc.property(pieces, fc.constantFrom("atmega328", "attiny85", "atmega2560"), (pieces, id) => {
      const words = pieces.flat();
      const code = hexFile(new Uint8Array(Uint16Array.from([...words, 0xcfff - words.length]).buffer));
      assertEquals(stateAfter(boot(code, 2, id), 5000, 700), stateAfter(boot(code, INTERPRETED, id), 5000));
      assertEquals(run(code, { board: BOARDS[id], seconds: 1e-3 }).engine, "avr");
    });
    await fc.assert(property, { seed: 3, numRuns: 60 });
  });

  it("measures the same stack, heap and profile either way", () => {
    for (const choice of [0, 1, 2, 3]) {
      const [translated, interpreted] = [2, INTERPRETED].map((hotAfter) => {
        const machine = boot(fromBase64(memoryElf), hotAfter);
        machine.eeprom.bytes[0] = choice;
        return stateAfter(machine, HZ);
      });
      assertEquals(translated, interpreted);
    }
  });

  it("gives CBI two cycles", () => {
    assertEquals(run(`cbi 0x1e, 0; ${HALT}`).cycles.total, 2 + 5);
  });

  it("faults on an opcode that the chip lacks", () => {
    const { fault } = run("nop; mul r1, r2", { board: BOARDS.attiny85 });
    assertEquals(fault, {
      kind: "illegal-opcode",
      message: "The ATtiny85 has no instruction with the opcode 0x9c12, at 0x2.",
    });
    assertEquals(run("elpm").fault?.kind, "illegal-opcode");
    assertStringIncludes(run("nop").fault!.message, "erased flash");
  });

  it("faults on an address past the end of RAM", () => {
    assertEquals(
      run("lds r0, 0x8ff; sts 0x900, r0").fault?.message,
      "The firmware wrote to 0x900, past the end of RAM, at 0x4.",
    );
    assertEquals(run("ret").fault?.kind, "bad-address");
  });

  it("calls and reads all 256 KB of flash, with 3-byte return addresses", () => {
    const far = "_loc 0x3fe00; elpm r20, Z+; add r21, r20; ret";
    const loop = "loop: RAMPZ = 3; ldi r30, 0; ldi r31, 0xff; eicall; sbiw r24, 1; brne loop";
    const code = assembly(`EIND = 1; ldi r25, 20; ${loop}; ${HALT}; ${far}; _loc 0x3ff00; ldi r16, 3`);
    const { r, cycles, ram } = run(hexFile(code), { board: BOARDS.atmega2560 });
    // The byte is the low one of LDI R16, 3. A turn is 5 + EICALL 4 + ELPM 3 + 1 + RET 5 + 2 + 2 cycles.
    assertEquals([r[21], cycles.total, ram.stackPeak], [3 * 5120 % 256, 4 + 5120 * 22 - 1 + 5, 3]);
  });

  it("skips a loop that only polls, and still counts its cycles", () => {
    // Timer1 overflows after 65,536 ticks of 1,024 cycles. The turn of 5 cycles that sees it starts at the next 3 + 5n.
    const { cycles } = run(`TCCR1B = 5; ${until("TIFR1", 0)}; ${HALT}`, { seconds: 5 });
    assertEquals(cycles.total, 3 + Math.ceil((65_536 * 1024 - 3) / 5) * 5 + 4 + 5);
    assertEquals(run("rjmp -2", { ...ENDLESS, seconds: 365 * 86_400 }).cycles.total, 365 * 86_400 * HZ);
  });

  it("stops, and says so, before the count of cycles would be rounded", () => {
    const { cycles, warnings } = run("rjmp -2", { ...ENDLESS, seconds: 3e9 });
    assert(Number.isSafeInteger(cycles.total));
    assertStringIncludes(warnings.join(), "counted exactly");
  });

  describe("SPM", () => {
    const spm = (command: number) => `SPMCSR = ${command}; spm; ${until("SPMCSR", 0, 0)}`;
    // Calls a routine until it is translated, rewrites it from `inc r20; ret` to `dec r20; ret`, and calls it once.
    const program = (address: number) => `
      ldi r25, 16; hot: call 0x100; sbiw r24, 1; brne hot; jmp writer
      _loc 0x100; inc r20; ret
      _loc ${address}; writer: ldi r31, 1; ${spm(3)}
      ldi r18, 0x4a; ldi r19, 0x95; movw r0, r18; ${spm(1)}
      ldi r30, 2; ldi r18, 0x08; movw r0, r18; ${spm(1)}; ${spm(5)}; ${spm(0x11)}
      call 0x100; ${HALT}`;

    it("rewrites code that has already been translated, in 4.5 ms for each of erase and write", () => {
      const { r, seconds, cycles } = run(program(0x7000));
      assertEquals(r[20], 255);
      assertEquals(Math.round((seconds - 4096 * 13 / HZ) * 1e4), 90, `${cycles.total} cycles`);
    });

    it("does nothing outside the boot section", () => {
      const { r, warnings } = run(program(0x200));
      assertEquals(r[20], 1);
      assertStringIncludes(warnings.join(), "outside the boot section");
    });
  });
});
