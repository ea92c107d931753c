import type { StandardJSONSchemaV1 } from "@standard-schema/spec";
import { type Json, pointer } from "@waybill/protocol";
import type { Client } from "../client/client.ts";
import type { CodeRegistration, CodeWorkflow } from "../client/generated.ts";
import { ApiError } from "../errors.ts";
import { asWritten } from "./config.ts";
import type { WorkflowSpec } from "./workflow.ts";

export function register(api: Client, { config }: WorkflowSpec): Promise<CodeRegistration> {
  const { input, retry: _, ...described } = config;
  const body = asWritten({ ...described, inputs: jsonSchemaOf(input) }) as unknown as CodeWorkflow;
  return api.registerCodeWorkflow({ body });
}

/** For a program that only starts the workflow: its copy may be older than the workers', so it replaces nothing. */
export async function registerIfUnknown(api: Client, spec: WorkflowSpec): Promise<void> {
  await api
    .getWorkflow({ name: spec.name, query: { version: spec.config.version } })
    .catch((error: unknown) => {
      if (isNotFound(error)) return register(api, spec);
      throw error;
    });
}

export function isNotFound(error: unknown): boolean {
  return error instanceof ApiError && error.code === "NOT_FOUND";
}

/** What the workflow's schema makes of a stored input. Throws `INVALID_INPUT`, as the API does for a file. */
export async function parseInput({ name, config }: WorkflowSpec, input: Json): Promise<unknown> {
  const result = (await config.input?.["~standard"].validate(input)) ?? { value: input };
  if (!result.issues) return result.value;
  const errors = result.issues.map(({ path = [], message }) => ({
    path: pointer("input", ...path.map((part) => String(typeof part === "object" ? part.key : part))),
    message,
  }));
  const listed = errors.slice(0, 3).map(({ path, message }) => `${path}: ${message}`);
  const detail = `The input does not fit the schema of "${name}". ${listed.join("; ")}`;
  throw new ApiError({ status: 422, code: "INVALID_INPUT", detail, errors });
}

/** Not every library can write one, nor for every schema. It only draws forms, so it can be done without. */
function jsonSchemaOf(schema: object | undefined): object | undefined {
  try {
    return (schema as StandardJSONSchemaV1 | undefined)?.["~standard"].jsonSchema.input({
      target: "draft-2020-12",
    });
  } catch {
    return undefined;
  }
}
