import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

export const CONNECTIONS = 512;
/** Unanswered requests on one connection. All together they are several times Waybill's `maxInFlight`. */
export const DEPTH = 128;
/** Requests in one write, so that the generator makes few system calls. */
const BURST = 16;
const TICK_MS = 5;
const DRAIN_MS = 60_000;
const STATUS_LINE = "HTTP/1.1 ";
const STATUS_END = STATUS_LINE.length + 3;

export interface Flood {
  url: string;
  path: string;
  /** ASCII only. */
  body(serial: number): string;
  perSecond: number;
  seconds: number;
}

interface Line {
  socket: Socket;
  /** The serials of its unanswered requests, in the order in which the replies will come. */
  waiting: number[];
}

/**
 * An open loop: requests go out by the clock, pipelined on raw sockets, whatever has been answered. One
 * that falls due while every connection is full is not sent, and so does not count as offered.
 * Returns the status of each request that was sent, or 0 if it was never answered.
 */
export async function flood({ url, path, body, perSecond, seconds }: Flood): Promise<Uint16Array> {
  const { host, hostname, port } = new URL(url);
  const head = `POST ${path} HTTP/1.1\r\nhost: ${host}\r\ncontent-type: application/json\r\ncontent-length: `;
  const statuses = new Uint16Array(Math.ceil(perSecond * seconds));
  const lines = Array.from({ length: CONNECTIONS }, () => listen(connect(Number(port), hostname), statuses));
  let sent = 0;
  const send = ({ socket, waiting }: Line): void => {
    let text = "";
    for (let n = 0; n < BURST; n++) {
      const json = body(sent);
      text += `${head}${json.length}\r\n\r\n${json}`;
      waiting.push(sent++);
    }
    socket.write(text, "latin1");
  };

  try {
    await Promise.all(lines.map(({ socket }) => once(socket, "connect")));
    const startedAt = performance.now();
    let [bursts, turn] = [0, 0];
    for (let elapsed = 0; elapsed < seconds; elapsed = (performance.now() - startedAt) / 1000) {
      const due = Math.floor((elapsed * perSecond) / BURST);
      for (let full = 0; bursts < due && full < CONNECTIONS; ) {
        const line = lines[turn++ % CONNECTIONS] as Line;
        if (line.socket.writable && line.waiting.length + BURST <= DEPTH) {
          send(line);
          bursts++;
          full = 0;
        } else full++;
      }
      bursts = due;
      await sleep(TICK_MS);
    }
    const deadline = performance.now() + DRAIN_MS;
    const isOwed = ({ socket, waiting }: Line): boolean => waiting.length > 0 && !socket.destroyed;
    while (lines.some(isOwed) && performance.now() < deadline) await sleep(TICK_MS);
    return statuses.subarray(0, sent);
  } finally {
    for (const { socket } of lines) socket.destroy();
  }
}

/** Reads nothing but status lines, which no body here contains. */
function listen(socket: Socket, statuses: Uint16Array): Line {
  const waiting: number[] = [];
  let rest = "";
  socket.setNoDelay().setEncoding("latin1");
  // What a broken connection had in flight stays unanswered, and is reported as that.
  socket.on("error", () => {});
  socket.on("data", (chunk: string) => {
    const text = rest + chunk;
    let at = text.indexOf(STATUS_LINE);
    for (; at >= 0 && at + STATUS_END <= text.length; at = text.indexOf(STATUS_LINE, at + STATUS_END)) {
      const serial = waiting.shift();
      if (serial !== undefined)
        statuses[serial] = Number(text.slice(at + STATUS_LINE.length, at + STATUS_END));
    }
    rest = text.slice(1 - STATUS_END);
  });
  return { socket, waiting };
}
