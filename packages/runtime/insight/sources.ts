import { describeThrown, type Overview, type Timeline, type TimelineItem } from "@waybill/protocol";
import type { Window } from "./window.ts";

/** The parts of an overview that one service has. Its series come with their histograms. */
export type OverviewPart = Partial<Omit<Overview, "tenant" | "from" | "to" | "bucketMs">>;

/** An executor, in this process or another. */
export interface ExecutorSource {
  /** How a warning names it. */
  name: string;
  /** Nothing if it does not know the id. With no tenant it looks in the default one, then in any. */
  timeline(tenant: string | null, id: string, limit: number): Promise<Timeline | undefined>;
  overview(tenant: string, window: Window): Promise<OverviewPart>;
}

/** What an id stands for: a correlation, or with none, a trace. */
export interface Subject {
  correlationId: string | null;
}

export interface OrchestratorSource {
  resolve(tenant: string, id: string): Promise<Subject | undefined>;
  /** `runIds` are the executors' runs, whose events it may have received. */
  timeline(
    tenant: string,
    id: string,
    scope: Subject & { runIds: string[]; limit: number },
  ): Promise<{ items: TimelineItem[]; truncated: boolean }>;
  overview(tenant: string, window: Window): Promise<OverviewPart>;
}

export interface Sources {
  orchestrator: OrchestratorSource | undefined;
  /** The one in this process. */
  executor: ExecutorSource | undefined;
  remoteExecutors: ExecutorSource[];
}

/** Asks executors. One that is elsewhere and fails becomes a warning, and is not asked again. */
export class Survey {
  readonly warnings: string[] = [];
  readonly orchestrator: OrchestratorSource | undefined;
  readonly #local: ExecutorSource | undefined;
  readonly #executors: Set<ExecutorSource>;

  constructor({ orchestrator, executor, remoteExecutors }: Sources, executorOnly: boolean) {
    this.orchestrator = executorOnly ? undefined : orchestrator;
    this.#local = executor;
    this.#executors = new Set([...(executor ? [executor] : []), ...(executorOnly ? [] : remoteExecutors)]);
  }

  /** The answers of those that had not answered before. */
  async ask<Answer>(question: (source: ExecutorSource) => Promise<Answer | undefined>): Promise<Answer[]> {
    const answers = await Promise.all(
      [...this.#executors].map(async (source) => {
        try {
          const answer = await question(source);
          if (answer !== undefined) this.#executors.delete(source);
          return answer;
        } catch (error) {
          if (source === this.#local) throw error;
          this.#executors.delete(source);
          this.warnings.push(`The runs of ${source.name} are missing: ${describeThrown(error)}.`);
          return undefined;
        }
      }),
    );
    return answers.filter((answer) => answer !== undefined);
  }
}
