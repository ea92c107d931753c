import { startPostgres } from "./postgres.ts";

/** One server for the whole run; each test gets a database of its own. */
export default async function setup(project) {
  // These tests kill Waybill, never this server. Those that crash PostgreSQL start their own.
  const postgres = await startPostgres({ fsync: "off" });
  project.provide("postgresUrl", postgres.url);
  return postgres.remove;
}
