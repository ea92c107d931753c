// The most that this HTTP stack can do: it validates a command and answers it, and stores nothing.
import { randomUUID } from "node:crypto";
import { serve } from "@hono/node-server";
import { Ajv } from "ajv";
import formats from "ajv-formats";
import { Hono } from "hono";
import type { CommandEnvelope } from "../../protocol/index.ts";
import schema from "../../schemas/command-envelope.schema.json" with { type: "json" };

const isCommand = formats.default(new Ajv()).compile<CommandEnvelope>(schema);

const app = new Hono()
  .get("/readyz", (c) => c.text("ready"))
  .post("/actions/:trn/execute", async (c) => {
    const command: unknown = await c.req.json();
    if (!isCommand(command)) return c.json({ errors: isCommand.errors }, 422);
    const result: unknown = command.parameters.input;
    return c.json({ status: "succeeded", result, runId: randomUUID(), correlationId: command.id });
  });

serve({ fetch: app.fetch, hostname: "127.0.0.1", port: Number(process.argv[2]) });
