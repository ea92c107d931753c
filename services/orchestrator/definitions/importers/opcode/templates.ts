import { type JsonObject, stringifyJson } from "@waybill/protocol";

// A "template" is OPCODE's word for a registered workflow. For text with placeholders, see placeholders.ts.

/** The file to register for the arguments of `opcode.define`. All of them stay in it, to be read back. */
export function opcodeSource(template: JsonObject & { name: string; definition: JsonObject }): string {
  return `${stringifyJson(template, 2)}\n`;
}

/** A template's name as the name of a workflow. */
export function workflowNameOf(template: string): string {
  return template
    .trim()
    .replace(/[^\w.-]+/g, "-")
    .replace(/^[^A-Za-z0-9]+/, "");
}

/** OPCODE's `v2` is our `2`. Nothing stands for the latest. */
export function versionFromOpcode(version: string | undefined): string | undefined {
  return !version || version === "latest" ? undefined : version.replace(/^v(?=\d+$)/, "");
}

export function versionToOpcode(version: string): string {
  return /^\d+$/.test(version) ? `v${version}` : version;
}
