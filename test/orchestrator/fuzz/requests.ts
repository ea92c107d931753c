import { Agent, request } from "node:http";
import { onTestFinished } from "vitest";
import { damaged, damagedBytes, damagedHeaders, damagedInUrl, toJson } from "./damage.ts";
import { instanceOf } from "./instances.ts";
import { MCP_HEADERS, rpc } from "./world.ts";

const HANG_MS = 20_000;

/** Each operation of an OpenAPI document. */
export function routesOf(document) {
  return Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { operationId, parameters, requestBody, responses }]) => {
      const query = parameters.filter((parameter) => parameter.in === "query");
      return {
        name: operationId,
        method: method.toUpperCase(),
        path,
        document,
        query: { properties: Object.fromEntries(query.map(({ name, schema }) => [name, schema])) },
        body: requestBody && Object.values(requestBody.content)[0].schema,
        refusesWith: Object.keys(responses.default.content)[0],
      };
    }),
  );
}

/** An MCP tool, as a route whose body is its arguments. */
export function routeOfTool({ name, inputSchema }) {
  return {
    name,
    method: "POST",
    path: "/mcp",
    document: inputSchema,
    query: { properties: {} },
    body: inputSchema,
    refusesWith: "application/problem+json",
    headers: MCP_HEADERS,
    encode: (args) => toJson(rpc("tools/call", { name, arguments: args })),
  };
}

/** A valid request to the route, with that many things then done to it. */
export function requestTo(route, world, random, damages) {
  const instance = (schema = route.body) => instanceOf(random, route.document, schema, world.known);
  const sample = world.samples(random, instance)[route.name]?.() ?? {};
  const segments = route.path.split("/");
  const open = segments.flatMap((segment, index) => (segment.startsWith("{") ? [index] : []));
  for (const index of open) {
    const name = segments[index].slice(1, -1);
    const value = sample.parameters?.[name] ?? world.parameter(route, name, segments[index - 1]);
    segments[index] = encodeURIComponent(value);
  }
  const query = Object.entries(sample.query ?? instance(route.query)).map((pair) =>
    pair.map(encodeURIComponent),
  );
  let headers = { ...world.headers, prefer: "wait=0.02", ...route.headers, ...sample.headers };
  let body = sample.body ?? (route.body && instance());
  let garbled = false;

  const inBody = () => {
    body = damaged(random, body);
  };
  const inQuery = () => {
    const name = random.pick([
      ...Object.keys(route.query.properties),
      random.pick(["token", "__proto__", "%"]),
    ]);
    query.unshift([name, damagedInUrl(random, query.find(([given]) => given === name)?.[1])]);
  };
  const inPath = () => {
    const index = random.pick(open);
    segments[index] = damagedInUrl(random, segments[index]);
  };
  const inHeaders = () => {
    headers = damagedHeaders(random, headers);
  };
  const inBytes = () => {
    garbled = true;
  };
  const ways = [
    ...[inHeaders, inQuery, ...Object.keys(route.query.properties).map(() => inQuery)],
    ...open.flatMap(() => [inPath, inPath]),
    ...(route.body ? [inBytes, inBytes, ...Array(10).fill(inBody)] : []),
  ];
  for (let done = 0; done < damages; done++) random.pick(ways)();

  const text = body === undefined ? undefined : (sample.encode ?? route.encode ?? toJson)(body);
  const bytes = garbled ? damagedBytes(random, text) : Buffer.from(text ?? "");
  return {
    method: route.method,
    path: `${segments.join("/")}?${query.map((pair) => pair.join("=")).join("&")}`,
    headers: { ...sample.sign?.(bytes), ...headers, "content-length": bytes.length },
    bytes,
  };
}

/** Sends a path exactly as it is, always to this server. A reply has no status if it hung or was cut off. */
export function sender(url) {
  const agent = new Agent({ keepAlive: true });
  const { hostname: host, port } = new URL(url);
  onTestFinished(() => agent.destroy());
  return ({ method, path, headers, bytes }) =>
    new Promise((resolve) => {
      const fail = ({ message }) => resolve({ text: message });
      const options = { host, port, agent, method, path, headers, servername: "", timeout: HANG_MS };
      const sent = request({ ...options, maxHeaderSize: 1024 * 1024 }, (reply) => {
        const answer = { status: reply.statusCode, type: reply.headers["content-type"] ?? "", text: "" };
        reply.setEncoding("utf8").on("data", (text) => {
          answer.text += text;
          if (method !== "GET" || answer.type !== "text/event-stream") return;
          resolve(answer);
          sent.destroy();
        });
        reply.on("end", () => resolve(answer)).on("error", fail);
      });
      sent.on("timeout", () => sent.destroy(new Error("it hangs")));
      sent.on("error", fail).end(bytes);
    });
}
