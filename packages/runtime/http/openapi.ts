import type { TSchema } from "@sinclair/typebox";
import { mapValues, ProblemDocument, publishable } from "@waybill/protocol";
import type { Route } from "./route.ts";

export type RouteDescription = Omit<Route<never>, "handle">;

const STATUS_TEXT: Record<string, string> = { 200: "OK", 201: "Created", 202: "Accepted, and still going" };

/** An OpenAPI 3.1 document. A schema with a `title` becomes a named component. */
export function openApiDocument(title: string, version: string, routes: RouteDescription[]): object {
  const schemas: Record<string, TSchema> = {};
  const named = (schema: TSchema): object => {
    const page = schema.properties?.items;
    if (!schema.title && page?.items?.title)
      return {
        ...schema,
        properties: { ...schema.properties, items: { ...page, items: named(page.items) } },
      };
    // As a component, its own definitions are no longer at the root of the document.
    const moved = `"#/components/schemas/${schema.title}/definitions/`;
    if (schema.title)
      schemas[schema.title] = JSON.parse(JSON.stringify(schema).replaceAll('"#/definitions/', moved));
    return schema.title ? { $ref: `#/components/schemas/${schema.title}` } : schema;
  };
  const content = (schema: TSchema, mediaTypes = ["application/json"]): object =>
    Object.fromEntries(mediaTypes.map((type) => [type, { schema: named(schema) }]));

  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    const path = route.path.replaceAll("+}", "}");
    const { body, aliases } = route;
    paths[path] = {
      ...paths[path],
      [route.method.toLowerCase()]: {
        operationId: route.operation,
        summary: route.summary,
        description: aliases && `Also at ${aliases.join(", ").replaceAll("+}", "}")}.`,
        parameters: parametersOf(route),
        requestBody: body && { required: !body.optional, content: content(body.schema, body.mediaTypes) },
        security: route.selfVerifying ? [] : route.signedBy && [{ bearer: [] }, { runSecret: [] }],
        responses: {
          ...mapValues(route.replies, (schema, status) => ({
            description: STATUS_TEXT[status],
            content: content(schema, route.html ? ["text/html"] : route.media),
          })),
          default: {
            description: "A refusal",
            content: route.dialect
              ? content(route.dialect.refusalSchema)
              : content(ProblemDocument, ["application/problem+json"]),
          },
        },
      },
    };
  }
  const securitySchemes = {
    bearer: { type: "http", scheme: "bearer", description: "Needed once any token is configured." },
    runSecret: { type: "apiKey", in: "query", name: "token", description: "Good for one external run." },
  };
  return publishable({
    openapi: "3.1.0",
    info: { title, version, license: { name: "MIT", identifier: "MIT" } },
    security: [{ bearer: [] }],
    paths,
    components: { schemas, securitySchemes },
  });
}

function parametersOf({ path, query, waits }: RouteDescription): object[] {
  const text = { type: "string" };
  return [
    ...[...path.matchAll(/\{(\w+)/g)].map(([, name]) => ({ name, in: "path", required: true, schema: text })),
    ...Object.entries(query?.properties ?? {}).map(([name, schema]) => ({ name, in: "query", schema })),
    ...(waits
      ? [{ name: "Prefer", in: "header", description: "`wait=N` or `respond-async`.", schema: text }]
      : []),
    {
      name: "X-Tenant",
      in: "header",
      description: "For the administrator: the tenant to act in.",
      schema: text,
    },
  ];
}
