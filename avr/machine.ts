import {
  Cells,
  cellsSpec,
  type EepromOptions,
  Fault,
  type Finding,
  MICROS_PER_SECOND,
  PowerMeter,
  type Rail,
  Random,
  type Watcher,
} from "../hal/mod.ts";
import { Node, type NodeOptions } from "../parts/mod.ts";
import { Activity } from "./activity.ts";
import { Bus, type Core, Cpu, Memory, Profile, Program, StackMonitor } from "./core/mod.ts";
import { Debugger } from "./debugger.ts";
import type { Ending } from "./ending.ts";
import { DelaySampler, Energy, FloatingPins } from "./energy/mod.ts";
import { Watch } from "./findings/watch.ts";
import { type FuseOptions, fusesFor } from "./fuses.ts";
import { type LoopOptions, MainLoop } from "./main_loop.ts";
import { AvrSide } from "./node/chip_side.ts";
import { pinoutOf } from "./node/pinouts.ts";
import { type Context, Gpio, Interrupts, type PeripheralOptions, Peripherals, PORF, WDRF } from "./peripherals/mod.ts";
import { type PinDrive, PinScript } from "./pin_script.ts";
import { type CpuState, Sleep } from "./sleep.ts";
import { IoClock, RealTime } from "./timeline.ts";

export interface MachineOptions extends FuseOptions, PeripheralOptions, NodeOptions, LoopOptions {
  /** Default: a steady supply at the board's voltage. */
  rail?: Rail;
  /** What Arduino's `millis()` starts at, and the address of its count. */
  millis?: { count: number; address: number };
  /** Its seed is also that of the RAM's contents at power-on. */
  eeprom: EepromOptions;
  pins?: readonly PinDrive[];
  profile?: boolean;
  /** Leaves out the watch for findings, so that a benchmark can show its cost. */
  isUnwatched?: boolean;
  watcher?: Watcher;
}

/** A chip with firmware in it, and the parts around it. */
export class Machine {
  readonly cpu: Cpu;
  readonly program: Program;
  readonly stack: StackMonitor;
  readonly profile?: Profile;
  readonly context: Context;
  readonly peripherals: Peripherals;
  readonly eeprom: Cells;
  readonly node: Node;
  readonly side: AvrSide;
  readonly meter: PowerMeter;
  readonly energy: Energy;
  readonly delays: DelaySampler;
  readonly floatingPins: FloatingPins;
  readonly sleep: Sleep;
  readonly watch?: Watch;
  readonly pinScript: PinScript;
  readonly debugger: Debugger;
  /** What limits the figures, in the order that it came up. */
  readonly warnings = new Set<string>();
  watchdogResets = 0;
  /** Told as the CPU starts a sleep, and as one ends. */
  onSleep?: (isAsleep: boolean) => void;
  readonly #loop: MainLoop;
  readonly #traps: Core["traps"] = new Map();
  readonly #noise: Random;
  #hasExited = false;
  #isAsleep = false;

  constructor(readonly options: MachineOptions) {
    const { board, chip, firmware } = options;
    const cpu = this.cpu = new Cpu(chip.ramStart, chip.ramStart + board.ramBytes - 1);
    const program = this.program = new Program(chip, firmware.flash);
    const bus = new Bus(cpu);
    this.stack = new StackMonitor(cpu, program, firmware.ram);
    const { functions } = firmware;
    this.profile = options.profile ? new Profile(cpu, functions.owners, functions.names.length) : undefined;
    this.#noise = new Random(options.eeprom.seed);
    const eeprom = this.eeprom = new Cells(cellsSpec(board.eeprom, options.eeprom.wearUnitBytes), options.eeprom);
    eeprom.bytes.set(firmware.eeprom);

    const warn = (message: string) => void this.warnings.add(message);
    const fuses = fusesFor(options);
    const realTime = new RealTime(cpu, fuses.clockHz);
    const meter = this.meter = new PowerMeter(() => realTime.seconds);
    const { rail = { volts: board.volts, batteryVolts: board.volts, isRegulated: true } } = options;
    const activity = new Activity(realTime);
    const gpio = new Gpio({ bus, chip, activity });
    const pinout = pinoutOf(chip);
    this.side = new AvrSide(pinout, gpio, realTime, warn);
    const node = this.node = new Node(this.side, meter, rail, options.eeprom, options);
    const [interrupts, ioClock] = [new Interrupts(cpu, bus), new IoClock(cpu)];
    const context = { chip, cpu, bus, interrupts, ioClock, realTime, fuses, rail, gpio, pinout, activity, node, warn };
    this.context = context;
    const peripherals = this.peripherals = this.#buildPeripherals();
    const sleep = this.sleep = new Sleep(context, peripherals, board, { onState: (state) => this.#onState(state) });
    this.energy = new Energy(context, peripherals, sleep, board, meter);
    this.delays = new DelaySampler(context, program, functions, () => sleep.state === undefined);
    this.floatingPins = new FloatingPins(context);

    const core = this.#buildCore();
    const trap = (pc: number, action: () => void, when?: string) => this.#trap(pc, action, when);
    this.watch = options.isUnwatched ? undefined : new Watch({ context, core, firmware, peripherals, sleep, trap });
    this.debugger = new Debugger(core, eeprom);
    const describePlace = () => functions.describe(cpu, program);
    this.#loop = new MainLoop({ context, core, peripherals, sleep, debugger: this.debugger, describePlace }, options);
    if (options.watcher) this.#watchOutside();
    this.pinScript = new PinScript(options.pins ?? [], gpio, realTime);
    this.pinScript.seek(0);
    this.#powerOn();
  }

  get ending(): Ending | undefined {
    return this.#loop.ending;
  }

  set ending(ending: Ending | undefined) {
    this.#loop.ending = ending;
  }

  /** Since the start of the run. */
  get seconds(): number {
    return this.context.realTime.seconds;
  }

  findings(): Finding[] {
    const hasEnded = this.#hasExited || (this.ending?.end ?? "time") !== "time";
    return [...this.node.findings(), ...this.watch?.findings(hasEnded) ?? []];
  }

  /** See `MainLoop.run`. */
  run(untilSeconds: number, workCycles = 1e6): boolean {
    const hadEnded = this.ending !== undefined;
    const hasArrived = this.#loop.run(untilSeconds, workCycles);
    // The supply may change before the next call.
    this.peripherals.adc.catchUp();
    if (!hadEnded && this.ending && this.ending.end !== "time") {
      this.peripherals.drainSerial((this.sleep.state ?? "idle") === "idle");
    }
    return hasArrived;
  }

  /**
   * Cuts the power and restores it. RAM, the registers and the parts' state are lost, and a write in progress is torn.
   * `meanwhile` is called while the power is off.
   */
  cyclePower(meanwhile?: () => void): void {
    this.peripherals.cutPower();
    this.node.powerOff();
    meanwhile?.();
    this.ending = undefined;
    this.#powerOn();
  }

  #buildPeripherals(): Peripherals {
    const { context, options } = this;
    const peripherals = new Peripherals(context, {
      program: this.program,

      eeprom: this.eeprom,
      eepromWriteSeconds: options.board.eeprom.writeSeconds,
      onWatchdogReset: () => {
        this.watchdogResets++;
        this.#reset(this.cpu.data[context.chip.MCUSR] | WDRF);
      },
      divideClock: (divider) => {
        context.realTime.divideBy(divider);
        this.energy.reprice();
      },
    }, options);
    peripherals.eeprom.onActivity = (address) => {
      this.#mark("eeprom", address);
      this.energy.follow();
      if (address < 0) this.#finishIfAtRest();
    };
    return peripherals;
  }

  #buildCore(): Core {
    const { cpu, program, stack, profile, sleep, context: { bus }, peripherals: { watchdog, selfProgramming } } = this;
    const { firmware: { start, main, exit, ram }, millis } = this.options;
    // A jump to the reset vector clears the allocator's variables through a pointer, which the monitor does not watch.
    if (ram.brkval !== undefined) this.#trap(start, () => stack.restart());
    if (millis) {
      this.#trap(
        main!,
        () => new DataView(cpu.data.buffer, cpu.data.byteOffset).setUint32(millis.address, millis.count, true),
      );
    }
    if (exit !== undefined) this.#trap(exit, () => this.#exit());
    return {
      cpu,
      bus,
      memory: new Memory(cpu, bus, stack, program),
      program,
      stack,
      profile,
      signals: { sleep: () => sleep.enter(), wdr: () => watchdog.restart(), spm: () => selfProgramming.execute() },
      traps: this.#traps,
      hasRun: new Uint8Array(program.words),
    };
  }

  #trap(pc: number, action: () => void, when?: string): void {
    const earlier = this.#traps.get(pc);
    this.#traps.set(pc, earlier === undefined ? { action, when } : { action: () => (earlier.action(), action()) });
  }

  #watchOutside(): void {
    this.node.watchStates((part, state) => this.#mark(`part ${part}`, state));
    for (const pin of this.context.gpio.pins.values()) {
      pin.watch();
      pin.listeners.push((level) => this.#mark(`pin ${pin.name}`, Number(level)));
      if (pin.level) this.#mark(`pin ${pin.name}`, 1);
    }
  }

  /** RAM comes up with arbitrary contents. */
  #powerOn(): void {
    const { data, ramStart, ramEnd } = this.cpu;
    this.#reset(PORF);
    data.fill(0, 0, 32);
    this.#noise.fill(data.subarray(ramStart, ramEnd + 1));
    // Start-up code clears the heap's end a byte at a time, and the monitor would take the other byte at its word.
    const { brkval } = this.options.firmware.ram;
    if (brkval !== undefined) data.fill(0, brkval, brkval + 2);
    this.node.powerOn();
  }

  #reset(resetFlags: number): void {
    const { cpu } = this;
    this.watch?.resets.beforeReset(resetFlags);
    const { board, firmware } = this.options;
    // The board's boot loader is not in the file, so this stands in for all that it leaves behind.
    if (board.clearsWatchdog && firmware.entry === firmware.start) resetFlags = 0;
    this.#hasExited = false;
    this.peripherals.reset(resetFlags);
    cpu.pc = this.context.fuses.resetPc;
    cpu.sp = this.stack.top;
    cpu.sreg = 0;
    this.stack.restart();
    this.sleep.reset();
    this.energy.reprice();
    this.context.activity.restart();
  }

  #onState(state: CpuState): void {
    this.energy.follow();
    const isAsleep = state !== "running" && state !== "waking";
    if (isAsleep) {
      this.watch?.resets.onSleep();
      this.floatingPins.onSleep();
    }
    if (isAsleep !== this.#isAsleep) this.onSleep?.(isAsleep);
    this.#isAsleep = isAsleep;
    this.#mark("cpu", state);
  }

  /** avr-libc's `_exit` spins with interrupts off, and the status is still in its argument registers. */
  #exit(): void {
    const { data } = this.cpu;
    const status = (data[24] | data[25] << 8) << 16 >> 16;
    if (status !== 0) throw new Fault("exit-status", `The firmware aborted, or exited with status ${status}`);
    this.#hasExited = true;
    this.#finishIfAtRest();
  }

  #finishIfAtRest(): void {
    if (this.#hasExited && this.peripherals.isAtRest) this.#end({ end: "finished" });
  }

  #end(ending: Ending): void {
    this.ending = ending;
    this.cpu.stopWithin(0);
  }

  #mark(signal: string, value: string | number): void {
    this.options.watcher?.(signal, value, Math.floor(this.seconds * MICROS_PER_SECOND + 1e-6));
  }
}
