import {
  BadEncoding,
  decodeText,
  describeThrown,
  ExactNumber,
  excerpt,
  type FieldError,
  type Json,
  numberFrom,
  oversize,
  pointerParts,
  type SizeLimits,
} from "@waybill/protocol";
import {
  Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type ScalarTag,
  visit,
  type YAMLError,
} from "yaml";

/** A fault in a file, with its place. */
export type Diagnostic = FieldError & { line: number; column: number };

/** A YAML or JSON file that can say where each of its values stands. */
export interface SourceDocument {
  text: string;
  value: Json;
  /** Adds the place of the error's path, or of the nearest parent that exists. */
  locate(error: FieldError): Diagnostic;
  /** The characters of the scalar at a JSON Pointer, as they were written. */
  written(path: string): string | undefined;
}

export type Reading = { document: SourceDocument } | { errors: Diagnostic[] };

const MAX_ALIASES = 10_000;
const MAX_ERRORS = 100;

const SYNTAX_HINTS: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "Indent with spaces.",
  MULTIPLE_DOCS: "Keep one document in a file.",
  BLOCK_AS_IMPLICIT_KEY: 'Put quotes around a value that holds ": ".',
};

/** The one place where a user's file becomes a value, whatever its encoding and line endings. */
export function readDocument(source: Uint8Array | string, limits: SizeLimits): Reading {
  const refuse = (message: string, hint: string, line = 1): Reading => ({
    errors: [{ path: "", message, hint, line, column: 1 }],
  });
  if (source.length > limits.maxBytes) {
    return refuse(
      `The file is larger than the limit of ${limits.maxBytes} bytes`,
      "Split it or raise maxBodyBytes.",
    );
  }
  try {
    const text = typeof source === "string" ? source.replace(/^\ufeff/, "") : decodeText(source);
    return parse(text.replace(/\r\n?/g, "\n"), limits);
  } catch (error) {
    if (!(error instanceof BadEncoding)) throw error;
    return refuse("This line is not valid UTF-8 or UTF-16", "Save the file as UTF-8.", error.line);
  }
}

function parse(text: string, limits: SizeLimits): Reading {
  const lineCounter = new LineCounter();
  const at = (offset: number, error: FieldError): Diagnostic => {
    const { line, col } = lineCounter.linePos(offset);
    return { ...error, line: Math.max(line, 1), column: col };
  };
  const yaml = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    merge: true,
    schema: "core",
    resolveKnownTags: false,
    stringKeys: true,
    // The library compares every key with every other, which takes minutes for a large map.
    uniqueKeys: false,
  });

  // What follows a syntax error is mostly its echo.
  const fault = yaml.errors[0] ?? yaml.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  if (fault) return { errors: [at(fault.pos[0], syntaxError(fault, text))] };

  const errors: Diagnostic[] = [];
  let lastAlias = 0;
  visit(yaml, {
    Alias(_key, node) {
      lastAlias = node.range?.[0] ?? 0;
    },
    Map(_key, node) {
      const seen = new Set<unknown>();
      for (const { key } of node.items) {
        // A map may merge several others.
        if (!isScalar(key) || (key.value === "<<" && key.type === "PLAIN")) continue;
        if (seen.has(key.value)) {
          const message = `The key "${excerpt(String(key.value))}" appears twice`;
          errors.push(
            at(key.range?.[0] ?? 0, { path: "", message, hint: "Remove or rename one of the two." }),
          );
        }
        seen.add(key.value);
      }
    },
    Scalar(_key, node) {
      if (typeof node.value !== "number") return;
      const digits = inDecimal(node.source ?? "");
      if (/^-?[1-9]\d*(\.\d+)?([eE][+-]?\d+)?$|^-?0\.\d+$/.test(digits)) node.value = numberFrom(digits);
      if (node.value instanceof ExactNumber || Number.isFinite(node.value)) return;
      const message = `${node.source} is not a number that JSON can hold`;
      errors.push(at(node.range?.[0] ?? 0, { path: "", message, hint: "Put quotes around it." }));
    },
  });
  if (errors.length > 0) return { errors: errors.slice(0, MAX_ERRORS) };

  const refuse = (message: string): Reading => ({
    errors: [at(lastAlias, { path: "", message, hint: "Check the aliases (*name) and the nesting." })],
  });
  let value: Json;
  try {
    value = yaml.toJS({ maxAliasCount: MAX_ALIASES }) ?? null;
  } catch (error) {
    return refuse(describeThrown(error));
  }
  const excess = oversize(value, limits);
  if (excess) return refuse(`The document ${excess}`);

  return {
    document: {
      text,
      value,
      locate: (error) => at(offsetOf(yaml, error.path), error),
      written(path) {
        const node = yaml.getIn(pointerParts(path), true);
        return isScalar(node) ? node.source : undefined;
      },
    },
  };
}

/** YAML also spells a number with a plus sign or leading zeros, or in hex or octal, and the library rounds those too. */
function inDecimal(source: string): string {
  if (/^0(x[\da-fA-F]{1,256}|o[0-7]{1,256})$/.test(source)) return String(BigInt(source));
  return source.replace(/^(?:\+|(-))?0*(?=\d)/, "$1");
}

function syntaxError({ code, message, pos }: YAMLError, text: string): FieldError {
  const lineEnd = text.indexOf("\n", pos[0]);
  const line = text.slice(text.lastIndexOf("\n", pos[0]) + 1, lineEnd === -1 ? undefined : lineEnd);
  if (/^ *\t/.test(line) && !text.trimStart().startsWith("{")) {
    return { path: "", message: "Tabs are not allowed as indentation", hint: SYNTAX_HINTS.TAB_AS_INDENT };
  }
  if (/^[ -]*\u00a0|:\u00a0/.test(line))
    return { path: "", message, hint: "This line has a no-break space. Replace it with a plain one." };
  if (/^\s*```/.test(text)) return { path: "", message, hint: "Remove the ``` lines around the document." };
  const unquoted = line.includes("${{");
  return {
    path: "",
    message: code === "MULTIPLE_DOCS" ? "The file holds more than one document" : message,
    hint: unquoted
      ? 'Put quotes around a ${{ }} that is inside { } or [ ], or that holds ": ".'
      : (SYNTAX_HINTS[code] ?? "Check the indentation, brackets and quotes up to here."),
  };
}

/** For a member of a map, the offset of its key. */
function offsetOf(yaml: Document, path: string): number {
  let node: unknown = yaml.contents;
  let offset = yaml.contents?.range?.[0] ?? 0;
  for (const name of pointerParts(path)) {
    if (isAlias(node)) node = node.resolve(yaml);
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === name) : undefined;
    const marker = isSeq(node) ? node.items[Number(name)] : pair?.key;
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
    node = pair ? pair.value : marker;
  }
  return offset;
}

/** YAML that `readDocument` reads as this value. */
export function writeDocument(value: Json): string {
  const exactNumber: ScalarTag = {
    tag: "tag:yaml.org,2002:float",
    default: true,
    identify: (candidate) => candidate instanceof ExactNumber,
    resolve: numberFrom,
    stringify: (node) => (node.value as ExactNumber).digits,
  };
  const yaml = new Document(value, {
    customTags: (tags) => [exactNumber, ...tags],
    aliasDuplicateObjects: false,
  });
  visit(yaml, {
    Scalar(_key, node) {
      // As a plain key it would merge a map.
      if (node.value === "<<") node.type = "QUOTE_DOUBLE";
    },
  });
  return yaml.toString({ lineWidth: 0 });
}

/** `file:line:column: cause`, which editors and terminals turn into a link, and the hint below it. */
export function formatDiagnostic(file: string, { line, column, path, message, hint }: Diagnostic): string {
  const subject = path
    .slice(1)
    .replace(/\/(\d+)(?=\/|$)/g, "[$1]")
    .replaceAll("/", ".");
  return `${file}:${line}:${column}: ${subject && `${subject} `}${message}${hint ? `\n  hint: ${hint}` : ""}`;
}
