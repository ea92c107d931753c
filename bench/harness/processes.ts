// What a process has used, which only Linux reports. Elsewhere the figures are not numbers.
import { readFileSync } from "node:fs";

const MS_PER_TICK = 10;

function read(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "utf8");
  } catch {
    return "";
  }
}

/** The high-water mark of its resident memory, with all its threads. */
export function peakRssMb(pid: number): number {
  return (Number(/^VmHWM:\s*(\d+)/m.exec(read(pid, "status"))?.[1]) * 1024) / 1e6;
}

/** Of a process and all its children, living or not. */
export function cpuMs(pid: number): number {
  const stat = read(pid, "stat");
  if (!stat) return Number.NaN;
  const ticks = stat
    .replace(/^.*\) /, "")
    .split(" ")
    .slice(11, 15);
  const children = read(pid, `task/${pid}/children`).split(" ").filter(Boolean);
  return [
    ...ticks.map((count) => Number(count) * MS_PER_TICK),
    ...children.map((child) => cpuMs(Number(child)) || 0),
  ].reduce((a, b) => a + b, 0);
}
