import { type Air, Random, recycle } from "../hal/mod.ts";
import { FrameJoiner, type Peer, splitIntoFrames } from "../os/mod.ts";

/** The share of packets that each fault strikes, in either direction. */
export interface LinkFaults {
  loss: number;
  duplication: number;
  reordering: number;
  corruption: number;
}

export const NO_FAULTS: LinkFaults = { loss: 0, duplication: 0, reordering: 0, corruption: 0 };

export type Fate = "delivered" | "lost" | "corrupted" | "duplicated" | "delayed";

/** Told of each packet as it is sent. It must not keep the bytes, which change. */
export type PacketTap = (packet: Uint8Array, from: Peer, micros: number, fate: Fate) => void;

/** Whoever is at the far end. */
export interface FarEnd {
  /** When to call `tick`, or Infinity. */
  readonly nextMicros: number;
  tick(micros: number): void;
  receive(packet: Uint8Array, micros: number): void;
}

export interface ChannelSettings extends LinkFaults {
  seed: number;
  frameBytes: number;
  /** The longest that reordering holds a packet back. */
  longestDelayMicros: number;
}

interface Flight {
  micros: number;
  from: Peer;
  packet: Uint8Array;
  later: Flight | undefined;
}

/** The time that the client takes to answer. */
const TURNAROUND_MICROS = 2000;
const LONGEST_ECHO_MICROS = 20_000;

/** The air between the device and the client, with its seeded faults. */
export class Channel implements Air {
  readonly arrived: Uint8Array[] = [];
  readonly packets: Record<Peer, number> = { client: 0, device: 0 };
  farEnd?: FarEnd;
  tap?: PacketTap;
  /** Of those in flight, which are a list in order of arrival. */
  #first: Flight | undefined;
  readonly #joiner = new FrameJoiner();
  readonly #random: Random;

  constructor(private readonly settings: ChannelSettings) {
    this.#random = new Random(settings.seed, 2);
  }

  get nextEventMicros(): number {
    return Math.min(this.#first === undefined ? Infinity : this.#first.micros, this.farEnd?.nextMicros ?? Infinity);
  }

  advance(untilMicros: number): void {
    for (let micros; (micros = this.nextEventMicros) <= untilMicros;) {
      const next = this.#first?.micros === micros ? this.#first : undefined;
      if (next) this.#first = next.later;
      if (!next) this.farEnd?.tick(micros);
      else if (next.from === "device") this.farEnd?.receive(next.packet, micros);
      else {
        for (const frame of splitIntoFrames(next.packet, this.settings.frameBytes)) this.arrived.push(frame);
        recycle(next.packet);
      }
    }
  }

  deliver(frame: Uint8Array, micros: number): void {
    const packet = this.#joiner.add(frame);
    if (packet) this.#carry(packet, "device", micros, 0);
  }

  /** Takes a packet from the client, which must not use its bytes again. */
  readonly transmit = (packet: Uint8Array, micros: number): void => {
    this.#carry(packet, "client", micros, TURNAROUND_MICROS);
  };

  #carry(packet: Uint8Array, from: Peer, sentMicros: number, delayMicros: number): void {
    const { loss, corruption, duplication, reordering, longestDelayMicros } = this.settings;
    const random = this.#random;
    const isLost = this.#strikes(loss);
    const isCorrupted = this.#strikes(corruption);
    const isDelayed = this.#strikes(reordering);
    const isDuplicated = this.#strikes(duplication);
    if (from === "client") this.packets.client++;
    else this.packets.device++;
    if (this.tap) {
      const fate = isLost
        ? "lost"
        : isCorrupted
        ? "corrupted"
        : isDelayed
        ? "delayed"
        : isDuplicated
        ? "duplicated"
        : "delivered";
      this.tap(packet, from, sentMicros, fate);
    }
    if (isLost) return;
    if (isCorrupted) packet[random.below(packet.length)] ^= 1 << random.below(8);
    const micros = sentMicros + delayMicros + (isDelayed ? random.below(longestDelayMicros) : 0);
    this.#schedule(micros, from, packet);
    if (isDuplicated) this.#schedule(micros + random.below(LONGEST_ECHO_MICROS), from, packet.slice());
  }

  #strikes(share: number): boolean {
    return share > 0 && this.#random.uint32() < share * 2 ** 32;
  }

  #schedule(micros: number, from: Peer, packet: Uint8Array): void {
    let before: Flight | undefined;
    let later = this.#first;
    for (; later && later.micros <= micros; later = later.later) before = later;
    const flight = { micros, from, packet, later };
    if (before) before.later = flight;
    else this.#first = flight;
  }
}
