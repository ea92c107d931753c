// The thread that writes to one SQLite file, so that waiting for the disk never holds up the event loop.
import { statSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import Sqlite from "better-sqlite3";
import { groupRunner } from "./connection.js";

/** About 43 MiB. An index page that many commits change is copied to the file once for each checkpoint. */
const CHECKPOINT_PAGES = 11_000;
const WAL_LIMIT_BYTES = 48 * 1024 * 1024;
const BUSY_TIMEOUT_MS = 2000;

/** @type {{ file: string, durability: string }} */
const { file, durability } = workerData;
const connection = new Sqlite(file, { fileMustExist: true, timeout: BUSY_TIMEOUT_MS });
connection.exec(
  `${durability}; PRAGMA wal_autocheckpoint = ${CHECKPOINT_PAGES}; PRAGMA journal_size_limit = ${WAL_LIMIT_BYTES}`,
);
const runGroup = groupRunner(connection);
let walLimit = WAL_LIMIT_BYTES;

/**
 * SQLite can reuse its WAL only when no reader needs it, which never happens if reads overlap while
 * we write. So past a limit, writes wait for the readers. One that never ends must not stop the
 * service: the wait gives up, and the WAL may grow by half before the next.
 * @returns {void}
 */
function boundWal() {
  const size = () => statSync(`${file}-wal`, { throwIfNoEntry: false })?.size ?? 0;
  const before = size();
  if (before <= WAL_LIMIT_BYTES) walLimit = WAL_LIMIT_BYTES;
  if (before <= walLimit) return;
  // In short tries: one long one would wait on a read lock that readers keep handing to each other.
  connection.pragma("busy_timeout = 20");
  try {
    const giveUpAt = Date.now() + BUSY_TIMEOUT_MS;
    while (connection.pragma("wal_checkpoint(TRUNCATE)", { simple: true }) !== 0 && Date.now() < giveUpAt);
  } catch {
    // The next commit meets the same fault, and reports it to someone who is waiting.
  }
  connection.pragma(`busy_timeout = ${BUSY_TIMEOUT_MS}`);
  walLimit = Math.max(WAL_LIMIT_BYTES, size() * 1.5);
}

parentPort?.on("message", (/** @type {import("./connection.js").Group | "close"} */ group) => {
  if (group === "close") {
    connection.close();
    parentPort?.close();
    return;
  }
  try {
    parentPort?.postMessage({ results: runGroup(group) });
  } catch (error) {
    const code = error instanceof Sqlite.SqliteError ? error.code : undefined;
    parentPort?.postMessage({
      failure: { code, message: error instanceof Error ? error.message : String(error) },
    });
  }
  boundWal();
});
parentPort?.postMessage({ results: [] });
