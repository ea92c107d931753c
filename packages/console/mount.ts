import type { Api } from "@waybill/runtime";
import { SECTIONS } from "./contract.ts";
import { FILE_TYPES, type FileName, fileResponse } from "./files.ts";
import { type ConsoleHost, consoleRoutes } from "./routes.ts";

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'self'",
  "form-action 'none'",
  "frame-ancestors 'none'",
];

const HEADERS = {
  "Content-Type": "text/html; charset=utf-8",
  "Content-Security-Policy": POLICY.join("; "),
  "Cache-Control": "no-store",
  "Referrer-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  Vary: "Accept",
};

export function mountConsole(api: Api, host: ConsoleHost): void {
  api.mount(consoleRoutes, host);
  for (const name of Object.keys(FILE_TYPES) as FileName[])
    api.page(`/console/${name}`, (request) => fileResponse(name, request));
  api.browserPages(({ method, url, headers }) => {
    if (!["GET", "HEAD"].includes(method) || !headers.get("accept")?.includes("text/html")) return undefined;
    const [section, ...rest] = new URL(url).pathname.slice(1).split("/");
    if (!SECTIONS.some((known) => known === section) || (section === "" && rest.length > 0)) return undefined;
    return () => new Response(page(rest.length), { headers: HEADERS });
  });
}

/** The same for every tenant and path. Its base is relative, so that a proxy may serve it under a prefix. */
function page(depth: number): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Waybill</title>
<base href="./${"../".repeat(depth)}">
<link rel="icon" href="console/console.svg">
<link rel="stylesheet" href="console/console.css">
<script type="module" src="console/console.js"></script>
<body><noscript>The console needs JavaScript. The API is described at openapi.json.</noscript></body>
</html>
`;
}
