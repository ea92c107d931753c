import { formatDuration } from "@waybill/protocol";

/** A duration to about three digits, such as 12ms, 1.25s or 3h5m. */
export function roughly(ms: number): string {
  if (ms < 999.5) return `${Math.round(ms)}ms`;
  if (ms < 60_000) return `${Number((ms / 1000).toPrecision(3))}s`;
  const unit = ms < 3_600_000 ? 1000 : ms < 86_400_000 ? 60_000 : 3_600_000;
  return formatDuration(Math.round(ms / unit) * unit);
}
