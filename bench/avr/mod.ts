// The AVR engine's speed against simavr's, in the CPU time of the whole process.

import type { Report } from "../../mod.ts";
import { timeEmulate, timeProcess } from "../process.ts";
import type { Row } from "../row.ts";
import { buildSimavr, type Simavr } from "./simavr.ts";
import { buildFirmware, inTempFolder, workloadPath } from "./toolchain.ts";

/** Firmware that keeps the CPU busy, one of each kind. */
const WORKLOADS = [
  ...["compute.c", "stepper.c", "level.c", "sampler.c", "sketch.cpp", "pins.cpp", "floats.cpp", "strings.cpp"],
  ...["chacha.cpp", "sha256.cpp", "aes.cpp", "curve.cpp"],
];
/** Each workload runs for the span that takes simavr about this long. */
const SIMAVR_SECONDS = 4;
const ROUNDS = 3;
const NODE = `${import.meta.dirname}/../../examples/node/weather.json`;
/** No run outlasts it. */
const BATTERY = ["--battery", "1000000mAh"];

async function measure(args: string[]): Promise<Report & { cpuSeconds: number }> {
  const { stdout, cpuSeconds } = await timeEmulate([...args, "--json"], 1);
  return { ...JSON.parse(stdout), cpuSeconds };
}

/** The quickest run of each. They take turns, so that a slow spell of the host falls on both. */
async function race<Ours extends { cpuSeconds: number }, Theirs extends { cpuSeconds: number }>(
  ours: () => Promise<Ours>,
  theirs: () => Promise<Theirs>,
): Promise<[Ours, Theirs]> {
  const best: [Ours, Theirs] = [await ours(), await theirs()];
  for (let round = 1; round < ROUNDS; round++) {
    const [our, their] = [await ours(), await theirs()];
    if (our.cpuSeconds < best[0].cpuSeconds) best[0] = our;
    if (their.cpuSeconds < best[1].cpuSeconds) best[1] = their;
  }
  return best;
}

const onChip = (elf: string, span: string): string[] => ["--board", "atmega328", elf, "--for", span, ...BATTERY];

function row(name: string, ours: number, peer: number, target?: number, peerName = "simavr"): Row {
  return { name, ours: `${ours.toFixed(2)} s`, peer: `${peerName} ${peer.toFixed(2)} s`, ratio: peer / ours, target };
}

function insist(isRight: boolean, name: string): void {
  if (!isRight) throw new Error(`${name}: the result is wrong, so its time means nothing.`);
}

/** The two time the USART a little differently, so one may have printed more when the span ends. */
function agree({ serial: ours = "", firmware }: Report, all: string): boolean {
  // A report keeps only the end of a long output.
  const theirs = all.slice(firmware!.serialBytes - ours.length);
  return ours !== "" && theirs !== "" && (ours.startsWith(theirs) || theirs.startsWith(ours));
}

async function busyRow(name: string, folder: string, simavr: Simavr): Promise<Row> {
  const elf = await buildFirmware(workloadPath(name), folder);
  let span = 2;
  // The first seconds may be unlike the rest.
  for (let trial = 0; trial < 2; trial++) {
    span = Math.round(span * SIMAVR_SECONDS / (await simavr(elf, span)).cpuSeconds);
  }
  const [ours, theirs] = await race(() => measure(onChip(elf, `${span}s`)), () => simavr(elf, span));
  // One that has printed nothing is checked on a longer run. compute.c never does, and halts.
  const [our, their] = theirs.serial ? [ours, theirs] : [await measure(onChip(elf, "40s")), await simavr(elf, 40)];
  insist(their.end === "halted" ? our.cycles.total === their.cycles : agree(our, their.serial), name);
  return row(`${name}, ${Math.round(ours.seconds)} s`, ours.cpuSeconds, theirs.cpuSeconds, 4);
}

export function avrRows(): Promise<Row[]> {
  return inTempFolder(async (folder) => {
    const simavr = await buildSimavr(folder);
    const rows: Row[] = [];
    for (const name of WORKLOADS) rows.push(await busyRow(name, folder, simavr));
    const ratio = Math.exp(rows.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / rows.length);
    return [...rows, { name: "Geometric mean", ours: "", peer: "", ratio, target: 10 }];
  });
}

/** Firmware that mostly waits or sleeps, and start-up. */
export function waitingRows(): Promise<Row[]> {
  return inTempFolder(async (folder) => {
    const simavr = await buildSimavr(folder);
    const build = (name: string): Promise<string> => buildFirmware(workloadPath(name), folder);
    const rows: Row[] = [];
    for (const name of ["delay.cpp", "blink.cpp"]) {
      const elf = await build(name);
      // Ten minutes would take simavr several, so it runs a twentieth of them.
      const [ours, theirs] = await race(() => measure(onChip(elf, "600s")), () => simavr(elf, 30));
      insist(agree(ours, theirs.serial), name);
      rows.push(row(`${name}, ten minutes`, ours.cpuSeconds, 20 * theirs.cpuSeconds, 100));
    }
    const compute = (await simavr(await build("compute.c"), 100)).cpuSeconds;
    const node = await measure(["--scenario", NODE, "--for", "1y"]);
    insist(node.packetCount! > 52_000, "The weather node");
    await Deno.writeTextFile(`${folder}/empty.ts`, "");
    const empty = await timeProcess([Deno.execPath(), "run", `${folder}/empty.ts`], 10);
    const trivial = await timeEmulate(["--board", "atmega328", await build("trivial.c")], 10);
    return [
      ...rows,
      row("A year of the weather node", node.cpuSeconds, compute, 1 / 3, "simavr on compute.c"),
      row("trivial.c", trivial.cpuSeconds, empty.cpuSeconds, 1 / 3.5, "an empty Deno script"),
    ];
  });
}

/** The same runs with and without the watch for findings. */
export function findingsRows(): Promise<Row[]> {
  return inTempFolder(async (folder) => {
    const seconds = { on: 0, off: 0 };
    for (
      const [name, span] of Object.entries({
        "compute.c": 30,
        "sampler.c": 5,
        "strings.cpp": 30,
        "pins.cpp": 30,
        "delay.cpp": 100,
      })
    ) {
      const elf = await buildFirmware(workloadPath(name), folder);
      const script = [`${import.meta.dirname}/findings_run.ts`, elf, String(span)];
      const run = (findings: string) => timeProcess([Deno.execPath(), "run", "--allow-read", ...script, findings], 1);
      const [on, off] = await race(() => run("on"), () => run("off"));
      seconds.on += on.cpuSeconds;
      seconds.off += off.cpuSeconds;
    }
    return [row("Five workloads, with findings", seconds.on, seconds.off, 0.95, "without")];
  });
}
