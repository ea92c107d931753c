import { excerpt, expectShape, field, Problem } from "@waybill/protocol";
import type { Settings } from "../settings/settings.ts";
import { StartupError } from "../startup-error.ts";
import type { Clock } from "../time/clock.ts";
import { ADMINISTRATOR, type Caller } from "./caller.ts";
import { foreignHeader, isLoopback } from "./loopback.ts";
import { openSession, SESSION_HEADER } from "./session.ts";
import { sameSecret, type Token, type Tokens } from "./tokens.ts";

export { endSession, SESSION_HEADER, sealSession } from "./session.ts";

/** How long a new or revoked token may take to be noticed. */
const CACHE_MS = 1000;

const Tenant = field.tenant();

export type HeaderReader = (name: string) => string | undefined;

/** Turns a request's headers into a caller. */
export class Gate {
  readonly #tokens: Tokens;
  readonly #clock: Clock;
  readonly #adminToken: string | undefined;
  readonly #host: string;
  readonly #publicUrl: URL | undefined;
  readonly #known = new Map<string, Token>();
  #anyStored: boolean | undefined;
  #cachedAt = 0;

  constructor(tokens: Tokens, clock: Clock, settings: Pick<Settings, "token" | "host" | "publicUrl">) {
    this.#tokens = tokens;
    this.#clock = clock;
    this.#adminToken = settings.token;
    this.#host = settings.host;
    this.#publicUrl = settings.publicUrl ? new URL(settings.publicUrl) : undefined;
  }

  async checkBindAddress(): Promise<void> {
    if (isLoopback(this.#host) || (await this.#hasToken())) return;
    throw new StartupError(
      `Refusing to listen on ${this.#host} with no token: anyone who can reach it could run actions. ` +
        "Set WAYBILL_TOKEN, or use a loopback host.",
    );
  }

  /** Revoking the last token never opens a server that others can reach. */
  async isOpen(): Promise<boolean> {
    return isLoopback(this.#host) && !(await this.#hasToken());
  }

  async identify(header: HeaderReader): Promise<Caller> {
    if (await this.isOpen()) {
      this.refuseForeign(header);
      return { name: "anonymous", tenant: chosenTenant(header), scopes: null };
    }
    const secret = bearerToken(header) ?? this.#sessionToken(header);
    if (!secret)
      throw new Problem("UNAUTHENTICATED", "Send a token in the header Authorization: Bearer <token>.");
    if (this.#adminToken && sameSecret(secret, this.#adminToken)) {
      return { name: ADMINISTRATOR, tenant: chosenTenant(header), scopes: ["*"] };
    }
    this.#expireCache();
    const token = this.#known.get(secret) ?? (await this.#tokens.find(secret));
    if (!token) throw new Problem("UNAUTHENTICATED", "The token is unknown or has been revoked.");
    this.#known.set(secret, token);
    return { name: token.name, tenant: token.tenant, scopes: token.scopes };
  }

  refuseForeign(header: HeaderReader): void {
    const foreign = foreignHeader(header("host"), header("origin"), this.#publicUrl);
    if (!foreign) return;
    throw new Problem(
      "FOREIGN_ORIGIN",
      `With no token set, the ${foreign} "${excerpt(header(foreign.toLowerCase()) ?? "")}" is refused. ` +
        "Use a loopback address, or set WAYBILL_TOKEN.",
    );
  }

  #sessionToken(header: HeaderReader): string | undefined {
    const key = header(SESSION_HEADER);
    if (key === undefined) return undefined;
    const token = openSession(key, header("cookie") ?? "", this.#clock.now());
    if (!token) throw new Problem("UNAUTHENTICATED", "The session has ended. Sign in again.");
    return token;
  }

  async #hasToken(): Promise<boolean> {
    if (this.#adminToken) return true;
    this.#expireCache();
    const stored = this.#anyStored ?? (await this.#tokens.list(1)).length > 0;
    this.#anyStored = stored;
    return stored;
  }

  #expireCache(): void {
    const now = this.#clock.now();
    if (Math.abs(now - this.#cachedAt) < CACHE_MS) return;
    this.#cachedAt = now;
    this.#anyStored = undefined;
    this.#known.clear();
  }
}

export function bearerToken(header: HeaderReader): string | undefined {
  return /^Bearer +(\S+)$/i.exec(header("authorization") ?? "")?.[1];
}

function chosenTenant(header: HeaderReader): string | null {
  const tenant = header("x-tenant");
  return tenant === undefined ? null : expectShape(Tenant, tenant, "INVALID_REQUEST", "X-Tenant");
}
