// The SDK's table of routes and their types, from the OpenAPI document.
import { compile, type JSONSchema } from "json-schema-to-typescript";

type Content = Record<string, { schema: JSONSchema }>;

interface Operation {
  operationId: string;
  summary: string;
  parameters: { name: string; in: string; schema: JSONSchema }[];
  requestBody?: { required: boolean; content: Content };
  responses: Record<string, { content: Content }>;
}

interface Document {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, JSONSchema> };
}

const BANNER = "// Written by `npm run schemas` from the routes' declarations.";

export async function clientTypes(document: object): Promise<string> {
  const { paths, components } = document as Document;
  const operations = Object.entries(paths)
    .filter(([path]) => path.startsWith("/api/v1/"))
    .flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, rest]) => ({ path, method, ...rest })),
    )
    .filter(({ responses }) => !responses[200]?.content["text/html"]);
  const routes = operations.map(({ operationId, method, path, ...operation }) => {
    const flags = `${takesText(operation) ? ", takesText: true" : ""}${isRaw(operation) ? ", raw: true" : ""}`;
    return `  ${operationId}: { method: "${method.toUpperCase()}", path: "${path}"${flags} },`;
  });
  const all = record(
    Object.fromEntries(
      operations.map((operation) => [
        operation.operationId,
        {
          ...record({ request: requestOf(operation), reply: replyOf(operation) }),
          description: operation.summary,
        },
      ]),
    ),
  );
  const options = { bannerComment: BANNER, additionalProperties: false, ignoreMinAndMaxItems: true };
  const schema = withPlainTypes({ ...all, components }) as JSONSchema;
  const types = await compile(schema, "Operations", { ...options, style: { printWidth: 110 } });
  return `${types}\nexport const ROUTES = {\n${routes.join("\n")}\n} as const;\n`;
}

function requestOf({ parameters, requestBody, ...operation }: Operation): JSONSchema {
  const inPlace = (place: string): Record<string, JSONSchema> =>
    Object.fromEntries(
      parameters.filter((each) => each.in === place).map(({ name, schema }) => [name, schema]),
    );
  const [path, query] = [inPlace("path"), inPlace("query")];
  const [body] = Object.values(requestBody?.content ?? {});
  const properties = {
    ...path,
    ...(Object.keys(query).length > 0 && { query: record(query, []) }),
    ...(body && {
      body: takesText({ requestBody, ...operation }) ? { tsType: "string | object" } : body.schema,
    }),
    ...("Prefer" in inPlace("header") && { wait: { type: "number" } }),
  };
  return record(properties, [...Object.keys(path), ...(requestBody?.required ? ["body"] : [])]);
}

function replyOf(operation: Operation): JSONSchema {
  if (isRaw(operation)) return { tsType: "Response" };
  const schemas = successes(operation).map(({ "application/json": json }) => JSON.stringify(json?.schema));
  const distinct = [...new Set(schemas)].map((text): JSONSchema => JSON.parse(text));
  return distinct.length === 1 ? (distinct[0] ?? {}) : { anyOf: distinct };
}

function successes({ responses }: Pick<Operation, "responses">): Content[] {
  return Object.entries(responses).flatMap(([status, { content }]) =>
    status === "default" ? [] : [content],
  );
}

function isRaw(operation: Pick<Operation, "responses">): boolean {
  return successes(operation).some((content) => Object.keys(content).join() !== "application/json");
}

function takesText({ requestBody }: Pick<Operation, "requestBody">): boolean {
  return Object.keys(requestBody?.content ?? {}).some((type) => type.includes("yaml"));
}

function record(properties: Record<string, object>, required = Object.keys(properties)): JSONSchema {
  return { type: "object", properties, required };
}

/** Any JSON is `unknown`, an object with no listed fields takes any, and only components have names. */
function withPlainTypes(value: unknown, key = "", parent = ""): unknown {
  if (Array.isArray(value)) return value.map((item) => withPlainTypes(item));
  if (typeof value !== "object" || value === null) return value;
  const isMap =
    ["properties", "components", "schemas", "definitions"].includes(key) && parent !== "properties";
  const members = Object.entries(value).filter(([name]) => isMap || name !== "title" || parent === "schemas");
  const schema: JSONSchema = Object.fromEntries(
    members.map(([name, member]) => [name, withPlainTypes(member, name, isMap ? key : "")]),
  );
  if (isMap) return schema;
  if (!["type", "$ref", "anyOf", "oneOf", "enum", "const", "tsType"].some((word) => word in schema))
    return { ...schema, tsType: "unknown" };
  const isOpen = [schema.type].flat().includes("object") && !schema.properties && !schema.patternProperties;
  return isOpen ? { additionalProperties: true, ...schema } : schema;
}
