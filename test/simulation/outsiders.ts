import { parseJson, stringifyJson } from "@waybill/protocol";

/** Calls an API as a careful client does: again and again until there is a real answer. */
export function persistentClient({ network, time, random }) {
  const http = network.clientFor(time);
  return async (method, address, body, headers = {}) => {
    const request = { url: new URL(address), method, headers, body: body && stringifyJson(body) };
    for (;;) {
      const response = await http.send(request).catch(() => undefined);
      if (response && response.status < 500 && response.status !== 429) {
        return { status: response.status, body: parseJson(response.body.toString()) };
      }
      await time.sleep(random.between(50, 1000));
    }
  };
}

/** The upstream that takes events, and a system that does jobs: well, badly, twice, or not at all. */
export function addOutsiders(world) {
  const { network, time, faults, witness, call } = world;

  network.outsiders.set("upstream", ({ body }) => {
    if (faults.strike("refuse")) return { status: 503, body: null };
    witness.eventArrived(body);
    return { status: 200, body: null };
  });

  const started = new Set();
  network.outsiders.set("job", ({ url, headers, body }) => {
    const completionUrl = headers["waybill-completion-url"];
    if (url.pathname === "/start" && !started.has(completionUrl)) {
      started.add(completionUrl);
      world.spawn(work(parseJson(body), completionUrl, headers["waybill-heartbeat-url"]));
    }
    return { status: 200, body: { done: url.pathname === "/poll" && world.random.chance(0.5) } };
  });

  async function work({ ms, value = null, manner }, completionUrl, heartbeatUrl) {
    if (manner === "silent") return;
    await time.sleep(ms / 2);
    if ((await call("POST", heartbeatUrl, { phase: "half" })).status === 409 && manner !== "stubborn") return;
    await time.sleep(ms / 2);
    const reports = [call("POST", completionUrl, { status: "succeeded", result: value })];
    if (manner === "two-faced")
      reports.push(call("POST", completionUrl, { status: "failed", error: "second thoughts" }));
    await Promise.all(reports);
  }
}
