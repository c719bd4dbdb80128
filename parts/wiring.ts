import type { ChipSide } from "./chip_side.ts";
import { I2cBus } from "./buses/i2c_bus.ts";
import { I2cWires } from "./buses/i2c_wires.ts";
import { SpiBus } from "./buses/spi_bus.ts";
import { Line } from "./line.ts";

/** Told what the firmware asks of the buses. */
export interface BusListener {
  onAddress(bus: I2cBus, address: number, isThere: boolean): void;
  onSilence(byte: number): void;
}

function made<T>(things: Map<string, T>, key: string, make: () => T): T {
  if (!things.has(key)) things.set(key, make());
  return things.get(key)!;
}

/** The lines and buses of a node. Each is made when it is first needed, so that a bare pin costs nothing. */
export class Wiring {
  readonly #lines = new Map<string, Line>();
  readonly #i2c = new Map<string, I2cBus>();
  readonly #i2cWires = new Map<string, I2cWires>();
  readonly #spi = new Map<string, SpiBus>();

  constructor(private readonly chip: ChipSide, private readonly listener: BusListener) {}

  line(name: string): Line {
    return made(this.#lines, name, () => new Line(name, this.chip.pin(name), this.chip.pinout.pullUpOhms));
  }

  isWired(name: string): boolean {
    return this.#lines.has(name);
  }

  /** The voltage that a part puts on a pin, if any does. */
  voltsOn(name: string): number | undefined {
    return this.#lines.get(name)?.volts;
  }

  i2c(sda = this.chip.pinout.buses.sda, scl = this.chip.pinout.buses.scl): I2cBus {
    return made(this.#i2c, `${sda} ${scl}`, () => {
      const bus: I2cBus = new I2cBus(this.line(sda), this.line(scl), (...use) => this.listener.onAddress(bus, ...use));
      return bus;
    });
  }

  /** From now on the bus also follows the edges on its lines. */
  i2cWires(bus: I2cBus): I2cWires {
    return made(this.#i2cWires, `${bus.sda.name} ${bus.scl.name}`, () => new I2cWires(bus, this.chip));
  }

  spi(
    sck = this.chip.pinout.buses.sck,
    mosi = this.chip.pinout.buses.mosi,
    miso = this.chip.pinout.buses.miso,
  ): SpiBus {
    const onSilence = (byte: number) => this.listener.onSilence(byte);
    const make = () => new SpiBus(this.line(sck), this.line(mosi), this.line(miso), onSilence);
    return made(this.#spi, `${sck} ${mosi} ${miso}`, make);
  }
}
