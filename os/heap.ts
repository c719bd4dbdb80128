import { Fault, type Hal, type Region } from "../hal/mod.ts";
import type { CallStack } from "./call_stack.ts";
import { uint48At } from "./uint48.ts";

/** A REQUEST_REPLY_HANDLE. Its block is a request followed by a reply, and may move at any call that adds bytes. */
export type Handle = number;

/** The program as its request, and the reply buffer as its reply. */
export const PROGRAM: Handle = 0;
/** The packet that the pump is passing along. It lies next to PROGRAM, so that the two can hand over without a copy. */
export const PACKET: Handle = 1;
/** SAGDP's last sent packet. */
export const LAST_SENT: Handle = 2;
export const ZEPTOERR: Handle = 3;
/** The handles from here on are given out by `acquire`. */
export const FIXED_BLOCKS = 4;

/** An entry of the control table is three 16-bit fields. */
export const ENTRY_BYTES = 6;
const START = 0;
const REQUEST = 2;
const REPLY = 4;
const MAX_HEAP_BYTES = 0xffff;
const KEPT_VIEWS = 256;
/** Up to this, a loop is quicker than a call of `copyWithin`. */
const SHORT_MOVE_BYTES = 16;

/** Zepto Heap. Blocks lie in the order of their handles, and slide aside when one of them needs the room. */
export class Heap {
  #table: DataView = new DataView(new ArrayBuffer(0));
  #region!: Region;
  #bytes: Uint8Array = new Uint8Array();
  #buffer!: ArrayBufferLike;
  #origin = 0;
  readonly #views = new Array<Uint8Array | undefined>(KEPT_VIEWS).fill(undefined);
  readonly #viewKeys = new Int32Array(KEPT_VIEWS);
  /** ZEPTO_MAX_HEAP_BLOCKS. */
  blockCount = 0;
  size = 0;
  /** The sum of the table's sizes. */
  usedBytes = 0;

  /** The CPU's costs, which nearly every call needs. */
  readonly #callCycles: number = 0;
  readonly #entryCycles: number = 0;
  readonly #byteCycles: number = 0;

  constructor(private readonly cpu: Hal["cpu"], private readonly stack?: Pick<CallStack, "noteHeap">) {
    ({ call: this.#callCycles, heapEntry: this.#entryCycles, byteMoved: this.#byteCycles } = cpu.costs);
  }

  /** Takes the control table, and all the RAM that is left. It comes last, once the others have taken theirs. */
  layOut(ram: Hal["ram"], blockCount: number): void {
    this.blockCount = blockCount;
    this.#table = ram.allocate("heap table", blockCount * ENTRY_BYTES).view;
    this.#region = ram.reserve("heap", Math.min(ram.freeBytes, MAX_HEAP_BYTES));
    this.#bytes = this.#region.bytes;
    this.size = this.#bytes.length;
    this.#buffer = this.#bytes.buffer;
    this.#origin = this.#region.start;
  }

  init(): void {
    this.usedBytes = 0;
    for (let at = 0; at < this.#table.byteLength; at++) this.#table.setUint8(at, 0);
  }

  /** To be called when RAM has been replaced as a whole. */
  recount(): void {
    this.usedBytes = this.sizeFrom(0);
  }

  /** The bytes of this block and of all later ones. */
  sizeFrom(handle: Handle): number {
    const table = this.#table;
    let size = 0;
    for (let at = handle * ENTRY_BYTES, end = this.blockCount * ENTRY_BYTES; at < end; at += ENTRY_BYTES) {
      size += table.getUint16(at + REQUEST, true) + table.getUint16(at + REPLY, true);
    }
    return size;
  }

  requestSize(handle: Handle): number {
    return this.#get(handle, REQUEST);
  }

  replySize(handle: Handle): number {
    return this.#get(handle, REPLY);
  }

  /** A view, valid until the heap next changes. */
  request(handle: Handle): Uint8Array {
    return this.#view(this.#get(handle, START), this.requestSize(handle));
  }

  /** A view, valid until the heap next changes. */
  reply(handle: Handle): Uint8Array {
    return this.#view(this.#get(handle, START) + this.requestSize(handle), this.replySize(handle));
  }

  requestByte(handle: Handle, at: number): number {
    return this.#bytes[this.#get(handle, START) + at];
  }

  requestUint48(handle: Handle, at: number): number {
    return uint48At(this.#bytes, this.#get(handle, START) + at);
  }

  /** The first handle from this one on that has a request, or 0. */
  nextInUse(handle: Handle): Handle {
    const table = this.#table;
    for (; handle < this.blockCount; handle++) {
      if (table.getUint16(handle * ENTRY_BYTES + REQUEST, true) > 0) return handle;
    }
    return 0;
  }

  /** A free handle, with this request. It is in use until it is cleared. */
  acquire(request: ArrayLike<number>): Handle {
    let handle = FIXED_BLOCKS;
    while (handle < this.blockCount && this.#sizeOf(handle) > 0) handle++;
    if (handle === this.blockCount) {
      throw new Fault("out-of-memory", `All ${this.blockCount} heap blocks are in use. Raise --heap-blocks.`);
    }
    this.#chargeCall(handle - FIXED_BLOCKS + 1);
    this.setRequest(handle, request);
    return handle;
  }

  clear(handle: Handle): void {
    this.#setSizes(handle, 0, 0);
    this.#chargeCall(1);
  }

  /** Here and below, the bytes that are put in must not be a view of the heap. */
  setRequest(handle: Handle, bytes: ArrayLike<number>): void {
    this.#put(this.#resize(handle, REQUEST, 0, this.requestSize(handle), bytes.length), bytes);
  }

  spliceReply(handle: Handle, at: number, removeCount: number, insert: ArrayLike<number>): void {
    this.#put(this.#resize(handle, REPLY, at, removeCount, insert.length), insert);
  }

  append(handle: Handle, bytes: ArrayLike<number>, from = 0): void {
    this.#put(this.#resize(handle, REPLY, this.replySize(handle), 0, bytes.length - from), bytes, from);
  }

  /** Lengthens the reply by bytes that the caller will fill. */
  extend(handle: Handle, count: number): void {
    this.#resize(handle, REPLY, this.replySize(handle), 0, count);
  }

  /** Appends `count` bytes of the request of `source`, from `at`. */
  appendFrom(handle: Handle, source: Handle, at: number, count: number): void {
    const to = this.#resize(handle, REPLY, this.replySize(handle), 0, count);
    this.#move(to, this.#get(source, START) + at, count);
  }

  convertReplyToRequest(handle: Handle): void {
    this.#set(handle, START, this.#get(handle, START) + this.requestSize(handle));
    this.#setSizes(handle, this.replySize(handle), 0);
    this.#chargeCall(1);
  }

  /** Makes a part of the request the whole reply, without a copy, and discards the rest. */
  forward(handle: Handle, from = 0, to: number = this.requestSize(handle)): void {
    this.#set(handle, START, this.#get(handle, START) + from);
    this.#setSizes(handle, 0, to - from);
    this.#chargeCall(1);
  }

  /** Makes the reply buffer the packet's request. */
  replyBufferToPacket(): void {
    const size = this.replySize(PROGRAM);
    this.#setSizes(PROGRAM, this.requestSize(PROGRAM), 0);
    this.#set(PACKET, START, this.#endOf(PROGRAM));
    this.#setSizes(PACKET, size, 0);
    this.#chargeCall(2);
  }

  /** Makes the packet's request, from `at`, the program. */
  packetToProgram(at: number): void {
    this.#set(PROGRAM, START, this.#get(PACKET, START) + at);
    this.#setSizes(PROGRAM, this.requestSize(PACKET) - at, 0);
    this.#set(PACKET, START, this.#endOf(PROGRAM));
    this.clear(PACKET);
  }

  /** The fault for `count` more bytes, if they do not fit. */
  shortage(count: number, purpose: string): Fault | undefined {
    const needed = this.usedBytes + count;
    if (needed <= this.size) return undefined;
    const message = `The heap region needs ${needed} B for ${purpose}, but has ${this.size} B`;
    return new Fault("out-of-memory", `${message}: ${needed - this.size} B short.`);
  }

  /** Replaces `removeCount` bytes at `at` in one part of a block by room for `count`, and returns its address. */
  #resize(handle: Handle, part: number, at: number, removeCount: number, count: number): number {
    const growth = count - removeCount;
    if (growth > 0) this.#makeRoom(handle, growth);
    const start = this.#get(handle, START);
    const request = this.requestSize(handle);
    const reply = this.replySize(handle);
    const address = start + (part === REPLY ? request : 0) + at;
    if (growth !== 0) {
      this.#move(address + count, address + removeCount, start + request + reply - address - removeCount);
      this.#set(handle, part, (part === REPLY ? reply : request) + growth);
    }
    this.usedBytes += growth;
    this.#chargeCall(1);
    return address;
  }

  #makeRoom(handle: Handle, count: number): void {
    const needed = this.usedBytes + count;
    if (needed > this.size) throw this.shortage(count, PURPOSES[handle] ?? "a plugin call or a wait");
    this.#region.use(needed);
    this.stack?.noteHeap(needed);
    // It sums the whole table, and then the blocks from this one up.
    this.#chargeCall(2 * this.blockCount - handle);
    let end = this.#endOf(handle) + count;
    // The later blocks hold no more than the whole heap does, which saves adding them up.
    if (end + this.usedBytes > this.size && end + this.sizeFrom(handle + 1) > this.size) {
      for (let lower = 0; lower <= handle; lower++) this.#relocate(lower, lower === 0 ? 0 : this.#endOf(lower - 1));
      end = this.#endOf(handle) + count;
    }
    this.#pushUp(handle + 1, end);
  }

  #pushUp(handle: Handle, start: number): void {
    if (handle === this.blockCount) return;
    this.cpu.spend(this.#entryCycles);
    if (this.#get(handle, START) >= start) return;
    this.#pushUp(handle + 1, start + this.#sizeOf(handle));
    this.#relocate(handle, start);
  }

  #relocate(handle: Handle, start: number): void {
    this.#move(start, this.#get(handle, START), this.#sizeOf(handle));
    this.#set(handle, START, start);
    this.#chargeCall(1);
  }

  #move(to: number, from: number, count: number): void {
    if (count === 0 || to === from) return;
    const bytes = this.#bytes;
    if (count > SHORT_MOVE_BYTES) bytes.copyWithin(to, from, from + count);
    else if (to < from) { for (let at = 0; at < count; at++) bytes[to + at] = bytes[from + at]; }
    else for (let at = count - 1; at >= 0; at--) bytes[to + at] = bytes[from + at];
    this.#chargeCopy(count);
  }

  #put(address: number, source: ArrayLike<number>, from = 0): void {
    const bytes = this.#bytes;
    const { length } = source;
    for (let at = from; at < length; at++) bytes[address++] = source[at];
    this.#chargeCopy(length - from);
  }

  /** Pays for a function that visits this many entries of the control table. */
  #chargeCall(entries: number): void {
    this.cpu.spend(this.#callCycles + entries * this.#entryCycles);
  }

  #chargeCopy(count: number): void {
    this.cpu.spend(this.#callCycles + count * this.#byteCycles);
  }

  /** Making a view takes longer than most of what is done with one, and a long run needs the same few. */
  #view(start: number, size: number): Uint8Array {
    const slot = (start * 31 + size) & (KEPT_VIEWS - 1);
    const key = start << 16 | size;
    if (this.#viewKeys[slot] !== key || this.#views[slot] === undefined) {
      this.#viewKeys[slot] = key;
      this.#views[slot] = new Uint8Array(this.#buffer, this.#origin + start, size);
    }
    return this.#views[slot];
  }

  #sizeOf(handle: Handle): number {
    const sizes = this.#table.getUint32(handle * ENTRY_BYTES + REQUEST, true);
    return (sizes & 0xffff) + (sizes >>> 16);
  }

  #endOf(handle: Handle): number {
    return this.#get(handle, START) + this.#sizeOf(handle);
  }

  #setSizes(handle: Handle, request: number, reply: number): void {
    this.usedBytes += request + reply - this.#sizeOf(handle);
    this.#table.setUint32(handle * ENTRY_BYTES + REQUEST, request | reply << 16, true);
  }

  #get(handle: Handle, field: number): number {
    return this.#table.getUint16(handle * ENTRY_BYTES + field, true);
  }

  #set(handle: Handle, field: number, value: number): void {
    this.#table.setUint16(handle * ENTRY_BYTES + field, value, true);
  }
}

const PURPOSES = ["the program and its reply", "a packet", "a copy of the packet to resend", "zeptoerr"];
