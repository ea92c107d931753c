import {
  type FieldError,
  fieldErrors,
  isJsonObject,
  type Json,
  type JsonObject,
  mapValues,
  pointer,
} from "@waybill/protocol";
import {
  bodyLimits,
  type Diagnostic,
  readDocument,
  type Settings,
  type SourceDocument,
} from "@waybill/runtime";
import { checkWorkflow } from "./checks/check.ts";
import type { Findings, Surroundings } from "./checks/findings.ts";
import { type Compiled, compileWorkflow } from "./compile/workflow.ts";
import { type Home, homeOf } from "./importers/home.ts";
import { type Importer, Notes } from "./importers/importer.ts";
import { formatOf, importerFor } from "./importers/index.ts";
import { WorkflowDefinition } from "./schema/workflow.ts";
import { withStandIns } from "./stand-ins.ts";

/** A file that has been parsed, and compiled if its shape allows. What it calls has not been looked at. */
export interface ParsedWorkflow {
  source: string;
  /** Of the source: `waybill`, or that of an importer. Absent if it could not be read. */
  format?: string;
  compiled: Compiled | undefined;
  /** Everything that can be known to be wrong before it runs. It is fit to register if there are no errors. */
  check(surroundings: Surroundings): { errors: Diagnostic[]; warnings: Diagnostic[] };
}

type Examined = { compiled?: Compiled; check(surroundings: Surroundings): Findings };

const MAX_SHOWN = 100;
/** The keys that lead from a list of steps to another. */
const NESTING = /^(\/(steps|default|onFailure|fallback|\d+|(cases|parallel|race)\/[^/]*))*$/;

/** Reads YAML or JSON, in our format or one that we import. `file` is where it was read from, if anywhere. */
export function parseWorkflow(
  source: Uint8Array | string,
  settings: Settings,
  file?: string,
): ParsedWorkflow {
  const reading = readDocument(source, bodyLimits(settings));
  if ("errors" in reading)
    return { source: "", compiled: undefined, check: () => ({ errors: reading.errors, warnings: [] }) };
  const { document } = reading;
  const importer = importerFor(document.value);
  const { compiled, check } = importer
    ? examineImport(importer, document, homeOf(file, settings), settings)
    : examine(withVersionsAsWritten(document.value, "", document), settings);
  const placed = (faults: FieldError[]): Diagnostic[] =>
    faults
      .slice(0, MAX_SHOWN)
      .map(document.locate)
      .sort((a, b) => a.line - b.line || a.column - b.column);
  return {
    source: document.text,
    format: formatOf(document.value),
    compiled,
    check(surroundings) {
      const { errors, warnings } = check(surroundings);
      return { errors: placed(errors), warnings: placed(warnings) };
    },
  };
}

/** The translation is checked as any definition is, and each finding is traced back to the user's file. */
function examineImport(
  importer: Importer,
  { value, written }: SourceDocument,
  home: Home,
  settings: Settings,
): Examined {
  const notes = new Notes();
  const definition = importer.translate(value as JsonObject, { notes, home, written });
  // An importer warns of a variable that is not allowed, and an execution never sees one.
  const examined = definition && examine(definition as unknown as Json, { ...settings, allowEnv: ["*"] });
  const traced = (faults: FieldError[] = []): FieldError[] =>
    distinct(
      faults.map((fault) => ({ ...fault, path: definition ? notes.trace(definition, fault.path) : "" })),
    );
  return {
    compiled: examined?.compiled,
    check({ action, workflow }) {
      // These systems look for a child when it is called, so their users register files in any order.
      const lenient: Surroundings["workflow"] = (name, version) => {
        const signature = workflow?.(name, version);
        return signature && "unknown" in signature ? { ...signature, certain: false } : signature;
      };
      const found = examined?.check({ action, workflow: lenient });
      const errors = traced(found?.errors).filter(
        ({ path }) => !notes.errors.some((own) => own.path === path),
      );
      return {
        errors: [...distinct(notes.errors), ...errors],
        warnings: [...distinct(notes.warnings), ...traced(found?.warnings)],
      };
    },
  };
}

/** One place in a file may be translated more than once. */
function distinct(faults: FieldError[]): FieldError[] {
  return [...new Map(faults.map((fault) => [`${fault.path} ${fault.message}`, fault])).values()];
}

/** As `parseWorkflow`, for a definition in our format that is a value already. */
export function examine(value: Json, settings: Settings): Examined {
  const shapeErrors = shapeErrorsOf(value);
  // A stray key or a bad setting leaves the rest readable, so the deeper checks can report in the same pass.
  const faults = shapeErrors.filter(isMalformed);
  const readable = faults.length === 0 ? value : withStandIns(value, faults);
  if (faults.length > 0 && shapeErrorsOf(readable).some(isMalformed))
    return { check: () => ({ errors: shapeErrors, warnings: [] }) };
  const compiled = compileWorkflow(readable as unknown as WorkflowDefinition);
  const echoes = (error: FieldError): boolean =>
    shapeErrors.some(({ path }) => path.startsWith(`${error.path}/`));
  return {
    compiled,
    check(surroundings) {
      const { errors, warnings } = checkWorkflow(compiled, settings.allowEnv, surroundings);
      return {
        errors: [...shapeErrors, ...compiled.sheet.errors.filter((error) => !echoes(error)), ...errors],
        warnings,
      };
    },
  };
}

function isMalformed({ message }: FieldError): boolean {
  return message !== "is not a known key";
}

function shapeErrorsOf(value: Json): FieldError[] {
  if (!isJsonObject(value)) {
    const message = value === null ? "The file is empty" : "The file is not a workflow";
    return [{ path: "", message, hint: "A workflow is a map with a name and steps." }];
  }
  return fieldErrors(WorkflowDefinition, value).map((error) => ({
    hint: error.message === "is required" ? "Add it." : "See the workflow format in docs/workflows.md.",
    ...error,
  }));
}

/** YAML reads an unquoted 1.0 as the number 1, and 1.10 as 1.1. Both the workflow's and a child's are text. */
function withVersionsAsWritten(value: Json, path: string, document: SourceDocument): Json {
  if (!NESTING.test(path) && !/\/(cases|parallel|race)$/.test(path)) return value;
  if (Array.isArray(value))
    return value.map((item, index) => withVersionsAsWritten(item, path + pointer(index), document));
  if (!isJsonObject(value)) return value;
  return mapValues(value, (item, key) =>
    key === "version" && typeof item?.valueOf() === "number"
      ? (document.written(path + pointer(key)) ?? String(item))
      : withVersionsAsWritten(item, path + pointer(key), document),
  );
}
