import { randomFillSync } from "node:crypto";
import { v7 } from "uuid";

const IDS_PER_FILL = 256;

/**
 * UUIDv7s that rise even within a millisecond or if the clock steps back. Their random part is drawn
 * in bulk, because asking the system for sixteen bytes costs more than the rest of an id.
 */
export function uuidSource(): () => string {
  const pool = Buffer.alloc(16 * IDS_PER_FILL);
  let offset = pool.length;
  let msecs = 0;
  let seq = 0;
  return () => {
    if (offset === pool.length) {
      randomFillSync(pool);
      offset = 0;
    }
    const random = pool.subarray(offset, offset + 16);
    offset += 16;
    const now = Date.now();
    seq = now > msecs ? random.readUInt32BE(0) >>> 2 : seq + 1;
    msecs = Math.max(msecs, now);
    return v7({ random, msecs, seq });
  };
}
