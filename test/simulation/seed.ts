import { isDeepStrictEqual } from "node:util";
import { steadyWorkload, unrulyWorkload } from "./workload.ts";
import { simulate } from "./world.ts";

/** Two seeds in three are unruly. The third runs steady workflows with and without faults, and compares. */
export async function runSeed(seed, options = {}) {
  if (seed % 3 !== 0) return simulate(seed, { ...options, workload: unrulyWorkload });
  const faulty = await simulate(seed, { ...options, workload: steadyWorkload });
  if (faulty.violations.length > 0) return faulty;
  const calm = await simulate(seed, { workload: steadyWorkload, faulty: false });
  const [got, wanted] = [faulty, calm].map(resultsOf);
  const differs = `with faults the results are ${JSON.stringify(got)}, but without, ${JSON.stringify(wanted)}`;
  return {
    ...faulty,
    violations: [...calm.violations, ...(isDeepStrictEqual(got, wanted) ? [] : [differs])],
  };
}

/** Of every execution, children too: how it and each of its steps ended. An alert races its task's answer. */
function resultsOf({ states }) {
  const nameOf = ({ parent }) =>
    parent
      ? `${nameOf(states.find(({ execution }) => execution.id === parent.executionId).execution)}/${parent.stepId}`
      : "";
  const summary = ({ status, output, error }) => ({ status, output, code: error?.code ?? null });
  return Object.fromEntries(
    states.map(({ execution, steps }) => [
      nameOf(execution),
      {
        ...summary(execution),
        steps: Object.fromEntries(
          [...steps.all()].filter(([id]) => !id.includes(":alert")).map(([id, step]) => [id, summary(step)]),
        ),
      },
    ]),
  );
}
