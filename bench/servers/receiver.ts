// Takes one event in each POST. A GET says how many distinct events came, and for how many commands.
import { createServer } from "node:http";

const events = new Set<string>();
const commands = new Set<string>();

// A client that is overloaded may not notice in time that an idle connection has been closed.
createServer({ keepAliveTimeout: 120_000 }, (request, response) => {
  if (request.method === "GET") {
    response.setHeader("content-type", "application/json");
    response.end(JSON.stringify({ events: events.size, commands: commands.size }));
    return;
  }
  const chunks: Buffer[] = [];
  request.on("data", (chunk: Buffer) => chunks.push(chunk));
  request.on("end", () => {
    const event: { id: string; data: { commandId: string } } = JSON.parse(Buffer.concat(chunks).toString());
    events.add(event.id);
    commands.add(event.data.commandId);
    response.writeHead(204).end();
  });
}).listen(Number(process.argv[2]), "127.0.0.1");
