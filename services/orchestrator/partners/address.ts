import { isIP } from "node:net";
import { Problem } from "@waybill/protocol";
import type { EgressPolicy } from "@waybill/runtime";

/** Refuses a URL that could never be posted to. A host name is judged later, each time that it is resolved. */
export function requireDeliverable(address: string, egress: EgressPolicy): void {
  const message = faultOf(address, egress);
  if (message) throw Problem.ofFields("INVALID_REQUEST", [{ path: "/url", message }]);
}

function faultOf(address: string, egress: EgressPolicy): string | undefined {
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) return "must be an http or https URL";
  const { username, password, hostname } = new URL(address);
  if (username || password) return "must hold no user name or password; the signature shows who is calling";
  const host = hostname.replace(/^\[|\]$/g, "");
  if (isIP(host) && !egress.permits(host, host))
    return `is at ${host}, which the egress policy refuses; the egressAllow setting can permit it`;
  return undefined;
}
