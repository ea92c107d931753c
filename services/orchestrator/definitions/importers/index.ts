import { isJsonObject, type Json } from "@waybill/protocol";
import type { Importer } from "./importer.ts";
import { opcode } from "./opcode/importer.ts";
import { opensop } from "./opensop/importer.ts";

/** To read another format, add its importer here. */
const IMPORTERS: Importer[] = [opcode, opensop];

const OWN_FORMAT = "waybill";

/** Nothing for a file in our own format. */
export function importerFor(file: Json): Importer | undefined {
  return isJsonObject(file) ? IMPORTERS.find((importer) => importer.recognises(file)) : undefined;
}

export function formatOf(file: Json): string {
  return importerFor(file)?.format ?? OWN_FORMAT;
}
