import { writeFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { eventually, scratchFolder, serveProcess, waybill } from "../../support/index.ts";

const WORKFLOW = `
name: total
steps:
  - id: orders
    action: sql.query
    with: { connection: shop, query: "SELECT total FROM orders WHERE total > ?", params: [1] }
  - id: sum
    action: json.jq
    with: { filter: "map(.total) | add", data: "\${{ steps.orders.output.rows }}" }
outputs:
  total: \${{ steps.sum.output.result }}
`;

/** The database is named relative to the config file, which is not in the working folder. */
function shop() {
  const folder = scratchFolder();
  const file = join(folder, "shop.db");
  new Sqlite(file).exec("CREATE TABLE orders (total); INSERT INTO orders VALUES (1), (20), (22)").close();
  writeFileSync(join(folder, "waybill.yaml"), "sqlConnections: { shop: { path: shop.db } }");
  return { folder, file, flags: ["--config", join(folder, "waybill.yaml")] };
}

test("sql.query and json.jq work from the built command, which then exits", async () => {
  const { folder, flags } = shop();
  writeFileSync(join(folder, "total.yaml"), WORKFLOW);
  const { code, stdout, stderr } = await waybill(["run", join(folder, "total.yaml"), ...flags]);
  expect(code, stderr).toBe(0);
  expect(stdout).toContain("42");
});

test("an endless query does not outlive an executor that is killed", async () => {
  const { file, flags } = shop();
  const server = await serveProcess(["executor", ...flags]);
  const query =
    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) INSERT INTO orders SELECT count(*) FROM n";
  await server.perform("sql.query", { connection: "shop", query }, {}, { prefer: "respond-async" });
  const db = new Sqlite(file, { timeout: 0 });
  const write = () => db.exec("BEGIN IMMEDIATE; ROLLBACK");
  await eventually(() => expect(write).toThrow("locked"));
  await server.kill("SIGKILL");
  await eventually(write);
  db.close();
});
