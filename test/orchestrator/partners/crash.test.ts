import { expect, test } from "vitest";
import {
  eventually,
  freePort,
  hang,
  launch,
  newStorage,
  serveProcess,
  standIn,
  waybill,
} from "../../support/index.ts";
import { publish, range } from "./support.ts";

test("a kill loses no delivery, and the command line follows the feed across it", async () => {
  const flags = [...(await newStorage()).flags, "--port", await freePort(), "--lease", "2s"];
  const server = await serveProcess(["serve", ...flags]);
  const env = { WAYBILL_URL: server.url };
  const text = async (...args) => (await waybill(args, { env })).stdout;
  let answer = hang;
  const { url, requests } = await standIn(() => answer());
  const { id } = JSON.parse(
    await text("subscriptions", "create", url, "--types", "shop.*, bank.*", "--json"),
  );
  const follower = launch(["events", "--follow", "--json", "--after", "oldest"], { env });
  await eventually(() => expect(follower.output.stderr).toContain("Following"));

  // Some are in flight at the kill, some in the outbox, and the last have only just been stored.
  await Promise.all(range(1, 80).map((n) => publish(server, n)));
  await eventually(() => expect(requests).toHaveLength(64));
  await Promise.all(range(81, 100).map((n) => publish(server, n)));
  await server.kill("SIGKILL");
  answer = () => ({});
  const restarted = await server.restart();

  const delivered = () => restarted.get("/api/v1/deliveries?status=delivered&limit=1000");
  await eventually(async () => expect((await delivered()).body.items).toHaveLength(100));
  const after = requests.slice(64);
  expect(new Set(after.map(({ body }) => body.data))).toEqual(new Set(range(1, 100)));
  expect(new Set(requests.map(({ headers }) => headers["webhook-id"])).size).toBe(100);
  const followed = () =>
    follower.output.stdout
      .split("\n")
      .slice(0, -1)
      .map((line) => Number(JSON.parse(line).cursor));
  await eventually(() => expect(followed()).toEqual(range(1, 100)));

  const [listed, attempts] = await Promise.all([
    text("subscriptions", "list"),
    text("deliveries", "get", after[0].headers["webhook-id"]),
  ]);
  expect(listed).toMatch(new RegExp(`${id} .* shop\\.\\*,bank\\.\\* +envelope +active +0`));
  expect(attempts).toMatch(/ATTEMPTED +TOOK +HTTP +ERROR\n\S+ +\d+ ms +200/);
});
