import { Pool } from "undici";

const TIMEOUT_MS = 60_000;

/**
 * The load generator's HTTP client, the same for every system. It shares the cores with what it
 * measures, so it uses undici's lowest level: no streams, and one kept-alive connection for each caller.
 */
export class Client {
  readonly url: string;
  readonly #pool: Pool;

  constructor(port: number) {
    this.url = `http://127.0.0.1:${port}`;
    this.#pool = new Pool(this.url, {
      headersTimeout: TIMEOUT_MS,
      bodyTimeout: TIMEOUT_MS,
    });
  }

  get(path: string): Promise<string> {
    return this.#send("GET", path, null, []);
  }

  /** `headers` alternates names and values. */
  post(path: string, json: string, headers: string[] = []): Promise<string> {
    return this.#send("POST", path, json, ["content-type", "application/json", ...headers]);
  }

  close(): Promise<void> {
    return this.#pool.destroy();
  }

  /** The body of a 2xx reply. Any other rejects. */
  #send(method: string, path: string, body: string | null, headers: string[]): Promise<string> {
    return new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      let status = 0;
      this.#pool.dispatch(
        { method, path, body, headers },
        {
          onRequestStart() {},
          onResponseStart(_controller, statusCode) {
            status = statusCode;
          },
          onResponseData: (_controller, chunk) => void chunks.push(chunk),
          onResponseEnd() {
            const text = Buffer.concat(chunks).toString();
            if (status < 300) resolve(text);
            else reject(new Error(`${method} ${path} answered ${status}: ${text}`));
          },
          onResponseError: (_controller, error) => reject(error),
        },
      );
    });
  }
}
