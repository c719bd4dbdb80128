import type { ChipPin, Drive, Outside } from "../../parts/mod.ts";
import type { Activity } from "../activity.ts";
import type { Chip, PortSpec } from "../chips/mod.ts";
import type { Bus } from "../core/mod.ts";

/** What a port is wired to. It is made before the parts are, and so before the rest of the context. */
interface PortContext {
  bus: Bus;
  chip: Chip;
  activity: Activity;
}

function withBits(bits: number, mask: number, on: boolean): number {
  return on ? bits | mask : bits & ~mask;
}

/** One pin of a port. */
export class Pin implements ChipPin {
  /** Told of each change of level. */
  readonly listeners: ((level: boolean) => void)[] = [];
  readonly driveListeners: (() => void)[] = [];
  /** Whether a part or a waveform follows it, so that its edges matter beyond the chip. */
  isWatched = false;
  /** Told when it comes to be watched, which it then stays. */
  readonly watchListeners: (() => void)[] = [];

  constructor(readonly name: string, private readonly port: Port, private readonly mask: number) {}

  get level(): boolean {
    return (this.port.levels & this.mask) !== 0;
  }

  get chipDrive(): Drive {
    const { port: { outputs, levels, pullUps }, mask } = this;
    return outputs & mask ? (levels & mask ? "high" : "low") : pullUps & mask ? "pull-up" : "none";
  }

  get isOutput(): boolean {
    return (this.port.outputs & this.mask) !== 0;
  }

  get heldLevel(): boolean | undefined {
    return this.port.held & this.mask ? this.level : undefined;
  }

  /** Whether it is an input that nothing drives or pulls. */
  get isUnconnected(): boolean {
    const { held, pullUps, pulled } = this.port;
    return ((held | pullUps | pulled) & this.mask) === 0;
  }

  /** The same, with its digital buffer on. */
  get isFloating(): boolean {
    return this.isUnconnected && (this.port.disabled & this.mask) === 0;
  }

  /** Whether its own pull-up is driven low from outside, and so passes current. */
  get isPullUpHeld(): boolean {
    return (this.port.heldPullUps & this.mask) !== 0;
  }

  watch(): void {
    if (this.isWatched) return;
    this.isWatched = true;
    for (const listener of this.watchListeners.splice(0)) listener();
  }

  onDrive(listener: () => void): void {
    this.driveListeners.push(listener);
    this.port.followed |= this.mask;
  }

  /** Drives it from outside the chip, over any part. That shows while it is an input. */
  drive(level: boolean): void {
    const { port, mask } = this;
    port.scripted |= mask;
    port.scriptedHigh = withBits(port.scriptedHigh, mask, level);
    port.update();
  }

  /** Stops driving it from outside. */
  release(): void {
    this.port.scripted &= ~this.mask;
    this.port.scriptedHigh &= ~this.mask;
    this.port.update();
  }

  connect(outside: Outside): void {
    const { port, mask } = this;
    port.driven = withBits(port.driven, mask, outside === "high" || outside === "low");
    port.pulled = withBits(port.pulled, mask, outside.includes("pull"));
    port.outsideHigh = withBits(port.outsideHigh, mask, outside === "high" || outside === "pull-up");
    port.pulledDown = withBits(port.pulledDown, mask, outside === "pull-down");
    port.update();
  }

  /** Lets a peripheral stand in for the PORT bit, or with no level gives the pin back. */
  override(level?: boolean): void {
    const { port, mask } = this;
    port.overridden = withBits(port.overridden, mask, level !== undefined);
    port.overriddenHigh = withBits(port.overriddenHigh, mask, level === true);
    port.update();
  }

  /** Lets a peripheral stand in for the DDR bit, or with no direction gives it back. */
  overrideDirection(direction?: "input" | "output"): void {
    const { port, mask } = this;
    port.forcedInputs = withBits(port.forcedInputs, mask, direction === "input");
    port.forcedOutputs = withBits(port.forcedOutputs, mask, direction === "output");
    port.update();
  }

  /**
   * Makes it open-drain, with no pull-up: as an output it is low if its PORT bit is, or if the peripheral `pulls`.
   * With no argument it is an ordinary pin again.
   */
  openDrain(pulls?: boolean): void {
    const { port, mask } = this;
    port.openDrains = withBits(port.openDrains, mask, pulls !== undefined);
    port.draining = withBits(port.draining, mask, pulls === true);
    port.update();
  }

  /** With its digital input buffer off, as DIDR has it, its PIN bit reads 0. */
  disableInput(isDisabled: boolean): void {
    this.port.disabled = withBits(this.port.disabled, this.mask, isDisabled);
    this.port.update();
  }

  /** Inverts its PORT bit. */
  toggle(): void {
    this.port.toggle(this.mask);
  }
}

/** Each number has a bit for each pin. */
class Port {
  readonly pins: Pin[];

  // Set from outside the chip: by the scenario, and by parts.
  scripted = 0;
  scriptedHigh = 0;
  driven = 0;
  pulled = 0;
  pulledDown = 0;
  outsideHigh = 0;
  /** Those with listeners to their drive. */
  followed = 0;

  // Set by peripherals.
  overridden = 0;
  overriddenHigh = 0;
  forcedInputs = 0;
  forcedOutputs = 0;
  openDrains = 0;
  draining = 0;
  disabled = 0;

  // What follows from those and the registers.
  levels = 0;
  outputs = 0;
  pullUps = 0;
  held = 0;
  heldPullUps = 0;

  // What the listeners have been told.
  #toldLevels = 0;
  #toldDrives = 0;
  #isTelling = false;

  readonly #gpio: Gpio;
  readonly #context: PortContext;
  readonly #PIN: number;
  readonly #all: number;

  constructor(gpio: Gpio, context: PortContext, { PIN, letter, pins }: PortSpec) {
    const { bus, chip } = this.#context = context;
    this.#gpio = gpio;
    this.#PIN = PIN;
    this.#all = (1 << pins) - 1;
    this.pins = Array.from({ length: pins }, (_, index) => new Pin(`P${letter}${index}`, this, 1 << index));
    bus.protect(PIN);
    bus.onFirstRead(PIN, () => this.pins.forEach((pin) => pin.watch()));
    bus.onWrite(PIN, (written) => this.toggle(written & this.#all));
    for (const address of [PIN + 1, PIN + 2]) {
      bus.protect(address, ~this.#all);
      bus.onWrite(address, () => this.update());
    }
    bus.onWrite(chip.PUD.address, (_, old) => ((old ^ bus.data[chip.PUD.address]) & chip.PUD.mask) && this.update());
  }

  toggle(bits: number): void {
    this.#context.bus.data[this.#PIN + 2] ^= bits;
    this.update();
  }

  /** An input that nothing drives or pulls reads 0. */
  update(): void {
    const { bus, chip, activity } = this.#context;
    this.#gpio.beforeChange?.();
    const PIN = this.#PIN;
    const port = bus.data[PIN + 2];
    const ddr = bus.data[PIN + 1] & ~this.forcedInputs | this.forcedOutputs;
    const high = (port & ~this.overridden | this.overriddenHigh) & ~this.draining;
    const outputs = ddr & ~(this.openDrains & high);
    const pullUps = bus.isSet(chip.PUD) ? 0 : port & ~ddr & ~this.openDrains;
    const fromParts = this.outsideHigh | pullUps & ~this.driven & ~this.pulledDown;
    const levels = high & outputs | (this.scriptedHigh | fromParts & ~this.scripted) & ~outputs;
    const held = outputs | this.scripted | this.driven;
    const heldPullUps = pullUps & held & ~levels;
    const lowered = outputs & ~levels & ~(this.outputs & ~this.levels) & ~this.overridden;
    const letGo = this.outputs & ~this.levels & ~outputs;
    const hasNewLoad = heldPullUps !== this.heldPullUps;
    if (((levels ^ this.levels) & outputs | outputs ^ this.outputs) !== 0) activity.edge();
    bus.data[PIN] = levels & ~this.disabled;
    this.levels = levels;
    this.outputs = outputs;
    this.pullUps = pullUps;
    this.held = held;
    this.heldPullUps = heldPullUps;

    if (lowered !== 0) this.#gpio.lowered = this.pins[31 - Math.clz32(lowered)];
    if (hasNewLoad) this.#gpio.onPullUpLoad?.();
    if ((lowered | letGo) !== 0) this.#gpio.onPulse?.(this.pins[31 - Math.clz32(lowered | letGo)], letGo !== 0);
    if (!this.#isTelling) this.#tell();
  }

  reset(): void {
    this.overridden =
      this.overriddenHigh =
      this.forcedInputs =
      this.forcedOutputs =
        0;
    this.openDrains = this.draining = this.disabled = 0;
    this.update();
  }

  /** A listener may change a pin. Everyone hears of that change after the one that caused it. */
  #tell(): void {
    const { pins, followed } = this;
    this.#isTelling = true;
    for (;;) {
      const { levels } = this;
      const drives = this.outputs | this.pullUps << 8 | this.held << 16;
      const changed = levels ^ this.#toldLevels;
      const news = drives ^ this.#toldDrives;
      const redriven = (changed | news | news >> 8 | news >> 16) & followed;
      this.#toldLevels = levels;
      this.#toldDrives = drives;
      if ((changed | redriven) === 0) break;
      for (let index = 0; (changed | redriven) >> index !== 0; index++) {
        if (changed >> index & 1) {
          for (const listener of pins[index].listeners) listener((levels >> index & 1) === 1);
        }
        if (redriven >> index & 1) { for (const listener of pins[index].driveListeners) listener(); }
      }
    }
    this.#isTelling = false;
  }
}

/** The I/O ports. */
export class Gpio {
  readonly pins: ReadonlyMap<string, Pin>;
  /** The last output that the firmware made low. */
  lowered?: Pin;
  /** Told when the firmware makes a pin a low output, and when such a pin becomes an input. */
  onPulse?: (pin: Pin, isLetGo: boolean) => void;
  /** Told just before any pin may change. */
  beforeChange?: () => void;
  /** Told when `isPullUpHeld` changes for any pin. */
  onPullUpLoad?: () => void;
  readonly #ports: Port[];

  constructor(context: PortContext) {
    this.#ports = context.chip.ports.map((spec) => new Port(this, context, spec));
    this.pins = new Map(this.#ports.flatMap((port) => port.pins).map((pin) => [pin.name, pin]));
    for (const [address, names] of Object.entries(context.chip.digitalDisables)) {
      context.bus.onWrite(
        Number(address),
        (bits) => names.forEach((name, n) => this.pin(name).disableInput((bits >> n & 1) === 1)),
      );
    }
  }

  /** A pin that the chip has. */
  pin(name: string): Pin {
    return this.pins.get(name)!;
  }

  /** The last output that the firmware made low, if it still is. */
  lastLowered(): Pin | undefined {
    return this.lowered?.chipDrive === "low" ? this.lowered : undefined;
  }

  /** The pins whose own pull-up passes current. */
  heldPullUps(): Pin[] {
    return this.#ports.flatMap(({ heldPullUps, pins }) =>
      heldPullUps === 0 ? [] : pins.filter((pin) => pin.isPullUpHeld)
    );
  }

  reset(): void {
    for (const port of this.#ports) port.reset();
  }
}
