import { spawn } from "node:child_process";
import { chmodSync, mkdtempSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

const JANITOR = `process.stdin.resume().on("close", () =>
  require("node:fs").rmSync(process.argv[1], { recursive: true, force: true, maxRetries: 10 }))`;

/**
 * Puts every temporary file of this run under one folder. Another process removes it when this one has
 * gone, because tsx answers Ctrl-C with SIGKILL if the event loop is busy, as it is while a store is filled.
 */
export function useScratchFolder(): void {
  const folder = mkdtempSync(join(tmpdir(), "waybill-bench-"));
  // PostgreSQL may run as another user.
  chmodSync(folder, 0o711);
  process.env.TMPDIR = folder;
  const janitor = spawn(process.execPath, ["-e", JANITOR, folder], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  janitor.unref();
  (janitor.stdin as Socket).unref();
}
