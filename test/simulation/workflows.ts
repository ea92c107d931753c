/** A step whose id ends so has an `output`, which keeps its result under `result`. */
export const SHAPED = "_shaped";

/** A task with this form refuses a "no" that gives no reason. */
const REASONED = {
  form: { type: "object", properties: { why: { type: "string" }, urgent: { default: false } } },
  requiredIf: { why: "answer.choice == 'no'" },
};

export const repeatableAction = (random) => random.pick(["sim.query", "sim.query", "sim.pure"]);

/** Any action, with every way of going wrong. */
export function unrulyAction(random) {
  const ms = random.pick([0, 0, 10, 300, 1500, 4000]);
  if (random.chance(0.3)) {
    const manner = random.pick(["honest", "honest", "silent", "stubborn", "two-faced"]);
    const start = { url: "http://job/start", body: { ms, manner, value: { n: ms } } };
    const poll = random.chance(0.25)
      ? { poll: { url: "http://job/poll", success: "body.done", interval: "200ms" } }
      : {};
    return {
      action: "core.external",
      with: { heartbeatTimeout: 1.5, start, cancel: { url: "http://job/cancel" }, ...poll },
    };
  }
  const fail = random.chance(0.12) ? { fail: random.pick(["retryable", "final"]) } : {};
  return {
    action: random.chance(0.4) ? "sim.effect" : repeatableAction(random),
    with: { ms, sign: true, ...fail },
  };
}

/**
 * A random workflow of nested steps. A `steady` one must come out the same however it is timed: it has
 * no timeouts, a race has one runner that can win, and a failure that ends it comes when nothing else runs.
 * `child` is a workflow that it may call.
 */
export function randomWorkflow(random, name, { steady, child, depth = 2 }) {
  let count = 0;
  const sometimes = (probability, make) => (random.chance(probability) ? make() : {});

  function list(level, place, most = 3) {
    const ids = random.several(1, most, () => `s${count++}${random.chance(0.2) ? SHAPED : ""}`);
    const usesNeeds = ids.length > 1 && random.chance(0.3);
    return ids.map((id, index) => {
      const earlier = ids.slice(0, index);
      const needs = usesNeeds ? earlier.filter(() => random.chance(0.5)) : earlier.slice(-1);
      const here = { ...place, reads: needs.at(-1) ?? place.reads, alone: place.alone && !usesNeeds };
      return {
        id,
        ...(usesNeeds ? { needs } : {}),
        ...step(id, level, here),
        ...(usesNeeds ? {} : jump(ids, index, here)),
      };
    });
  }

  /** Forward, or back a bounded number of times: the attempt limit ends an unsteady one that keeps failing. */
  function jump(ids, index, { handler }) {
    if (index < ids.length - 1 && random.chance(0.12)) {
      const forward = { goto: random.pick(ids.slice(index + 1)) };
      return random.chance(0.7) ? { onSuccess: forward } : { minConfidence: 0.5, onUncertain: forward };
    }
    if (steady) return {};
    if (random.chance(0.03)) return { onFailure: { goto: random.pick(ids) } };
    return sometimes(handler ? 0 : 0.03, () => ({ onSuccess: "complete" }));
  }

  /** Data flows from step to step, so that a step that runs with the wrong input shows in the result. */
  function value(id, { reads, loop }) {
    return {
      id,
      n: "${{ inputs.n }}",
      ...(loop ? { index: "${{ index }}" } : {}),
      ...(reads ? { after: `\${{ steps.${reads}.status }}` } : {}),
    };
  }

  function leaf(id, place) {
    const roll = random.next();
    if (roll < 0.15) return { set: value(id, place) };
    if (roll < 0.22) return { sleep: random.pick(["0s", "200ms", "2s"]) };
    if (roll < 0.29) return { signal: "go" };
    if (roll < 0.36) {
      const impatient = sometimes(steady ? 0 : 0.5, () => ({
        timeout: "1s",
        remindAfter: "400ms",
        notify: { action: "sim.query", with: {} },
        ...sometimes(0.5, () => ({ fallback: "no" })),
      }));
      return { task: { title: id, options: ["yes", "no"], ...impatient, ...sometimes(0.4, () => REASONED) } };
    }
    if (roll < 0.44 && child)
      return {
        workflow: random.chance(0.25) ? `\${{ inputs.n >= 0 ? '${child}' : 'nobody' }}` : child,
        with: { n: random.between(0, 3) },
        ...sometimes(steady ? 0 : 0.3, () => ({ wait: false })),
        ...sometimes(0.2, () => ({ delay: random.pick(["0s", "500ms"]) })),
        ...childFailure(place),
      };
    if (!steady) return { ...unrulyAction(random), ...sometimes(0.15, () => ({ delivery: "at-most-once" })) };
    const fails = roll > 0.88;
    return {
      action: repeatableAction(random),
      with: {
        ms: random.pick([0, 10, 400]),
        value: value(id, place),
        ...(fails ? { fail: random.pick(["retryable", "final"]) } : {}),
      },
      ...(fails && !place.alone ? { onFailure: "ignore" } : {}),
    };
  }

  const childFailure = ({ alone }) => (steady && !alone ? { onFailure: "ignore" } : {});

  function container(level, place) {
    const inner = (more) => list(level - 1, { ...place, ...more }, 2);
    switch (random.pick(["switch", "forEach", "while", "until", "parallel", "race"])) {
      case "switch":
        return {
          switch: "inputs.n % 3",
          cases: { 0: inner(), 1: inner() },
          ...sometimes(0.7, () => ({ default: inner() })),
        };
      case "forEach": {
        const concurrency = random.between(1, 3);
        return {
          forEach: random.several(0, 3, (n) => n),
          concurrency,
          steps: inner({ loop: true, alone: place.alone && concurrency === 1 }),
        };
      }
      case "while":
        return { while: `index < ${random.between(0, 2)}`, steps: inner({ loop: true }) };
      case "until":
        return {
          until: "index == 1",
          steps: inner({ loop: true }),
          ...sometimes(steady ? 0 : 0.2, () => ({ maxIterations: 1 })),
        };
      case "parallel":
        return { parallel: { left: inner({ alone: false }), right: inner({ alone: false }) } };
      default:
        return {
          race: {
            one: inner({ alone: false }),
            other: steady ? [{ id: `s${count++}`, signal: "never" }] : inner(),
          },
        };
    }
  }

  /** What is made of a step's result, and asked of its output. Only a shaped one is sure to be an object. */
  function outputRules(id) {
    const doubts = () => ({ minConfidence: 0.5, onUncertain: random.pick(["escalate", "escalateTier"]) });
    if (!id.endsWith(SHAPED))
      return {
        ...sometimes(steady ? 0 : 0.04, doubts),
        ...sometimes(steady ? 0 : 0.08, () => ({ outputSchema: { type: "object" } })),
      };
    return {
      output: { result: "${{ result }}", confidence: random.pick([0.2, 0.9]), nextTier: "large" },
      ...sometimes(0.3, doubts),
    };
  }

  function step(id, level, place) {
    const policy = () => random.pick(["ignore", "escalate", { fallback: list(0, place, 1) }]);
    return {
      ...sometimes(0.1, () => ({ if: "inputs.n > 1" })),
      ...sometimes(0.3, () => ({
        retry: { max: random.between(1, 2), delay: random.pick(["0s", "300ms"]) },
      })),
      ...sometimes(0.25, () => ({ onFailure: policy() })),
      ...sometimes(place.handler ? 0 : 0.2, () => ({
        compensate: { action: repeatableAction(random), with: { value: `undo ${id}` } },
      })),
      ...sometimes(steady ? 0 : 0.2, () => ({ timeout: random.pick(["300ms", "1500ms", "5s"]) })),
      ...outputRules(id),
      ...(level > 0 && random.chance(0.45) ? container(level, place) : leaf(id, place)),
    };
  }

  return {
    name,
    steps: list(depth, { alone: true }),
    ...sometimes(0.25, () => ({ onFailure: list(0, { alone: true, handler: true }, 1) })),
    ...sometimes(0.3, () => ({
      concurrency: { limit: random.between(1, 2), ...sometimes(0.3, () => ({ key: "${{ inputs.n % 2 }}" })) },
    })),
    ...sometimes(0.2, () => ({ outputs: { n: "${{ inputs.n }}" } })),
    ...sometimes(steady ? 0 : 0.2, () => ({
      timeout: random.pick(["1s", "4s"]),
      onTimeout: random.pick(["fail", "cancel", "pause"]),
    })),
  };
}
