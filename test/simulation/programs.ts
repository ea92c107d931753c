import { repeatableAction, unrulyAction } from "./workflows.ts";

/**
 * A random function, as data for `functions.ts` to run. Each node has its own `at`. A `steady` one must
 * come out the same however it is timed, so it has no timeouts or races, and no name in two branches.
 * `child` is a workflow that it may call.
 */
export function randomProgram(random, name, { steady, child, depth = 2 }) {
  let count = 0;
  const sometimes = (probability, make) => (random.chance(probability) ? make() : {});
  const unsteadily = (probability, make) => sometimes(steady ? 0 : probability, make);
  const timeout = () => unsteadily(0.2, () => ({ timeout: random.pick(["300ms", "1500ms", "5s"]) }));
  const retry = (max) => ({ retry: { max, backoff: "constant", delay: random.pick(["0s", "300ms"]) } });

  function run() {
    const fail = random.chance(0.25)
      ? random.pick(["once", "once", "final", steady ? "once" : "always"])
      : null;
    // A lost worker uses up an attempt.
    const options = steady
      ? retry(100)
      : {
          ...sometimes(0.3, () => retry(random.between(0, 2))),
          ...sometimes(0.15, () => ({ delivery: "at-most-once" })),
          ...timeout(),
        };
    return { kind: "run", ms: random.pick([0, 0, 0, 30, 400, 3000]), fail, signed: !steady, options };
  }

  function leaf() {
    const roll = random.next();
    if (roll < 0.1) return { kind: "sleep", until: random.pick(["0s", "200ms", "2s"]) };
    if (roll < 0.17) return { kind: "signal", options: timeout() };
    if (roll < 0.23) return { kind: "task", options: timeout() };
    if (roll < 0.38 && child) {
      const options = { ...timeout(), ...unsteadily(0.2, () => ({ wait: false })) };
      return { kind: "workflow", child, n: random.between(0, 3), options };
    }
    if (roll > 0.5) return run();
    const call = steady
      ? { action: repeatableAction(random), with: { ms: 10, value: count } }
      : unrulyAction(random);
    return { kind: "action", ...call, options: { ...timeout(), ...sometimes(0.3, () => retry(1)) } };
  }

  function node(level, branch) {
    const at = ++count;
    if (level > 0 && random.chance(0.5)) {
      const kind = steady ? "all" : random.pick(["all", "all", "allSettled", "race"]);
      const branches = random.several(2, 3, (index) => list(level - 1, `${at}-${index}`, 2));
      return { at, kind, branches, caught: !steady && random.chance(0.3) };
    }
    const caught = (steady && branch !== "main") || random.chance(0.6);
    return { at, name: steady ? branch : random.pick(["a", "a", "b"]), ...leaf(), caught };
  }

  const list = (level, branch, most) => random.several(1, most, () => node(level, branch));

  return {
    config: {
      name,
      ...sometimes(0.2, () => retry(1)),
      ...sometimes(0.2, () => ({ concurrency: { limit: random.between(1, 2) } })),
      ...unsteadily(0.2, () => ({
        timeout: random.pick(["1s", "4s"]),
        onTimeout: random.pick(["fail", "cancel", "pause"]),
      })),
    },
    body: list(depth, "main", 4),
    throwsOnce: random.chance(0.15),
  };
}
