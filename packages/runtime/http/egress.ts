import { lookup } from "node:dns/promises";
import { BlockList, isIP } from "node:net";
import { matchesPattern } from "../pattern.ts";
import { StartupError } from "../startup-error.ts";

/** Where cloud providers serve credentials, also as NAT64 and IPv6 spell it. */
const LINK_LOCAL = [
  "169.254.0.0/16",
  "fe80::/10",
  "64:ff9b::a9fe:0/112",
  "fd00:ec2::254/128",
  "100.100.100.200/32",
];

const RANGES: Record<string, string[]> = {
  "link-local": LINK_LOCAL,
  // Connecting to the unspecified address reaches this machine.
  loopback: ["127.0.0.0/8", "::1/128", "0.0.0.0/8", "::/128"],
  private: ["10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "100.64.0.0/10", "fc00::/7"],
};

export interface Address {
  address: string;
  family: number;
}

export class EgressDenied extends Error {}

/** Which addresses Waybill may connect to. An allow rule is an exception to the deny rules. */
export class EgressPolicy {
  readonly #allow: Rules;
  readonly #deny: Rules;

  constructor({ egressAllow, egressDeny }: { egressAllow: string[]; egressDeny: string[] }) {
    this.#allow = new Rules(egressAllow, "egressAllow");
    this.#deny = new Rules(["link-local", ...egressDeny], "egressDeny");
  }

  /** Whether a host may be reached at an address that it resolved to. */
  permits(host: string, address: string): boolean {
    return this.#allow.match(host, address) || !this.#deny.match(host, address);
  }

  /** The permitted addresses of a host. Connect to one of these, never to the name, which may resolve otherwise next time. */
  async resolve(name: string): Promise<Address[]> {
    const host = name.replace(/^\[|\]$/g, "");
    const found = isIP(host) ? [{ address: host, family: isIP(host) }] : await lookup(host, { all: true });
    const permitted = found.filter(({ address }) => this.permits(host, address));
    if (permitted.length > 0) return permitted;
    const where = isIP(host) ? host : `${host} (${found[0]?.address})`;
    throw new EgressDenied(
      `the egress policy refuses ${where}; add it to the egressAllow setting to permit it`,
    );
  }
}

class Rules {
  readonly #addresses = new BlockList();
  readonly #hosts: string[] = [];

  constructor(entries: string[], setting: string) {
    for (const entry of entries.flatMap((written) =>
      Object.hasOwn(RANGES, written) ? (RANGES[written] ?? []) : [written],
    )) {
      const [address = "", bits, ...rest] = entry.split("/");
      const width = isIP(address) === 4 ? 32 : 128;
      if (
        isIP(address) &&
        rest.length === 0 &&
        /^\d*$/.test(bits ?? "") &&
        bits !== "" &&
        Number(bits ?? 0) <= width
      ) {
        this.#addresses.addSubnet(address, Number(bits ?? width), familyOf(address));
      } else if (/^[\w.*-]+$/.test(entry)) this.#hosts.push(entry.toLowerCase());
      else {
        throw new StartupError(
          `${setting} has "${entry}", which is not an address, a range such as 10.0.0.0/8, a host such as *.example.com, or one of ${Object.keys(RANGES).join(", ")}.`,
        );
      }
    }
  }

  match(host: string, address: string): boolean {
    const name = host.toLowerCase().replace(/\.$/, "");
    const bare = address.replace(/%.*/, "");
    return (
      this.#addresses.check(bare, familyOf(bare)) ||
      this.#hosts.some((pattern) => matchesPattern(pattern, name))
    );
  }
}

function familyOf(address: string): "ipv4" | "ipv6" {
  return isIP(address) === 4 ? "ipv4" : "ipv6";
}
