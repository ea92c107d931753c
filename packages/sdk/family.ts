import type { Worker, WorkerOptions } from "./options.ts";
import type { Waybill } from "./waybill.ts";
import type { Step } from "./workflows/step.ts";
import { isWorkflow, type Workflow } from "./workflows/workflow.ts";

/** The same workflow, with some methods of its `step` replaced. */
export function withStep(
  workflow: Workflow,
  replace: (step: Step, executionId: string) => Partial<Step>,
): Workflow {
  return {
    ...workflow,
    run(context) {
      const step = { ...context.step, ...replace(context.step, context.execution.id) };
      // Not a spread, which would build the signal that the context makes only on first use.
      const members = {
        ...Object.getOwnPropertyDescriptors(context),
        step: { value: step, enumerable: true },
      };
      return workflow.run(Object.defineProperties({}, members) as typeof context);
    },
  };
}

export interface FamilyOptions extends Omit<WorkerOptions, "workflows"> {
  /** Hears why a child could not be given a worker. */
  onError(error: unknown): void;
  adapt?(workflow: Workflow): Workflow;
}

/**
 * Workers for some workflows and for each child that they hand to `step.runWorkflow`, which is what
 * running one workflow by itself takes.
 * @internal
 */
export class Family {
  readonly #waybill: Waybill;
  readonly #options: FamilyOptions;
  readonly #members = new Map<string, Workflow>();
  readonly #workers: Worker[] = [];

  constructor(waybill: Waybill, options: FamilyOptions) {
    this.#waybill = waybill;
    this.#options = options;
  }

  /** How many executions are in memory. */
  get active(): number {
    return this.#workers.reduce((sum, { active }) => sum + active, 0);
  }

  async add(workflows: readonly Workflow[]): Promise<void> {
    const { adapt = (workflow) => workflow, ...options } = this.#options;
    const fresh = workflows.filter((workflow) => {
      const known = this.#members.get(keyOf(workflow));
      if (known && known.run !== workflow.run)
        throw new TypeError(`Two workflows are named "${workflow.name}". Rename one, or give it a version.`);
      return !known && this.#members.set(keyOf(workflow), workflow);
    });
    if (fresh.length === 0) return;
    const watched = fresh.map((workflow) => this.#watched(adapt(workflow)));
    this.#workers.push(await this.#waybill.startWorker({ ...options, workflows: watched }));
  }

  #watched(workflow: Workflow): Workflow {
    return withStep(workflow, (step) => ({
      runWorkflow: (...args: [unknown, ...unknown[]]) => {
        const [child] = args;
        // A member of that name and version stands in for the child.
        if (isWorkflow(child) && !this.#members.has(keyOf(child)))
          this.add([child]).catch(this.#options.onError);
        return Reflect.apply(step.runWorkflow, step, args);
      },
    }));
  }
}

function keyOf({ name, config }: Workflow): string {
  return JSON.stringify([name, config.version]);
}
