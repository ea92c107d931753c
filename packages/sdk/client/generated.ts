// Written by `npm run schemas` from the routes' declarations.

export interface Operations {
  /**
   * Perform an action
   */
  executeAction: {
    request: {
      trn: string;
      body: CommandEnvelope;
      wait?: number;
    };
    reply: EndedReply | RunningReply;
  };
  /**
   * Perform several actions
   */
  executeActions: {
    request: {
      body: CommandBatch;
    };
    reply: CommandReplies;
  };
  /**
   * List runs, newest first
   */
  listRuns: {
    request: {
      query?: {
        status?:
          | "RUNNING"
          | "SUCCEEDED"
          | "FAILED"
          | "CANCELLED"
          | "TIMED_OUT"
          | "running"
          | "succeeded"
          | "failed"
          | "cancelled"
          | "timed_out";
        correlationId?: string;
        /**
         * As it was sent, or the trace id inside a traceparent.
         */
        traceId?: string;
        commandId?: string;
        /**
         * Items in a page (100).
         */
        limit?: number;
        /**
         * The `nextCursor` of the page before.
         */
        cursor?: string;
      };
    };
    reply: {
      items: Run[];
      nextCursor: string | null;
    };
  };
  /**
   * Read a run
   */
  getRun: {
    request: {
      runId: string;
    };
    reply: Run;
  };
  /**
   * Report how a run ended
   */
  completeRun: {
    request: {
      runId: string;
      body: Completion;
    };
    reply: Run;
  };
  /**
   * Report that a run is alive
   */
  heartbeatRun: {
    request: {
      runId: string;
      body?: Heartbeat;
    };
    reply: Run;
  };
  /**
   * Cancel a run and abort its action
   */
  cancelRun: {
    request: {
      runId: string;
      body?: Cancellation;
    };
    reply: Run;
  };
  /**
   * List the actions, with their schemas
   */
  listActions: {
    request: {
      query?: {
        /**
         * Items in a page (100).
         */
        limit?: number;
        /**
         * The `nextCursor` of the page before.
         */
        cursor?: string;
      };
    };
    reply: {
      items: Action[];
      nextCursor: string | null;
    };
  };
  /**
   * Describe an action
   */
  getAction: {
    request: {
      name: string;
    };
    reply: Action;
  };
  /**
   * List this replica's circuit breakers that have counted a failure
   */
  listBreakers: {
    request: {};
    reply: {
      items: Breaker[];
      nextCursor: string | null;
    };
  };
  /**
   * List the names of the tenant's secrets
   */
  listSecrets: {
    request: {
      query?: {
        /**
         * Items in a page (100).
         */
        limit?: number;
        /**
         * The `nextCursor` of the page before.
         */
        cursor?: string;
      };
    };
    reply: {
      items: Secret[];
      nextCursor: string | null;
    };
  };
  /**
   * Store a secret, which can never be read back
   */
  setSecret: {
    request: {
      name: string;
      body: {
        value: string;
      };
    };
    reply: Secret;
  };
  /**
   * Delete a secret
   */
  deleteSecret: {
    request: {
      name: string;
    };
    reply: {
      name: string;
      deleted: true;
    };
  };
  /**
   * Register a workflow file
   */
  registerWorkflow: {
    request: {
      body: string | object;
    };
    reply: Registration;
  };
  /**
   * List workflows by name, each at its latest version
   */
  listWorkflows: {
    request: {
      query?: {
        /**
         * Items in a page (100).
         */
        limit?: number;
        /**
         * The `nextCursor` of the page before.
         */
        cursor?: string;
      };
    };
    reply: {
      items: WorkflowSummary[];
      nextCursor: string | null;
    };
  };
  /**
   * Read a workflow
   */
  getWorkflow: {
    request: {
      name: string;
      query?: {
        version?: string;
      };
    };
    reply: RegisteredWorkflow;
  };
  /**
   * Run a workflow as if it were an action
   */
  executeWorkflow: {
    request: {
      trn: string;
      body: CommandEnvelope;
      wait?: number;
    };
    reply: EndedReply | RunningReply;
  };
  /**
   * Start a workflow
   */
  startExecution: {
    request: {
      name: string;
      body?: StartRequest;
      wait?: number;
    };
    reply: Execution;
  };
  /**
   * List executions, newest first
   */
  listExecutions: {
    request: {
      query?: {
        workflow?: string;
        status?: "pending" | "running" | "waiting" | "paused" | "completed" | "failed" | "cancelled";
        correlationId?: string;
        traceId?: string;
        /**
         * Only the children of this execution.
         */
        parent?: string;
        /**
         * Items in a page (100).
         */
        limit?: number;
        /**
         * The `nextCursor` of the page before.
         */
        cursor?: string;
      };
    };
    reply: {
      items: ExecutionSummary[];
      nextCursor: string | null;
    };
  };
  /**
   * Read an execution and its steps
   */
  getExecution: {
    request: {
      id: string;
      wait?: number;
    };
    reply: Execution;
  };
  /**
   * Read an execution's history, oldest first
   */
  getExecutionHistory: {
    request: {
      id: string;
      query?: {
        /**
         * Entries in a page (1000).
         */
        limit?: number;
        /**
         * The `seq` to continue after.
         */
        cursor?: string;
      };
    };
    reply: {
      items: HistoryEntry[];
      nextCursor: string | null;
    };
  };
  /**
   * Cancel an execution with its runs, tasks and descendants
   */
  cancelExecution: {
    request: {
      id: string;
      body?: {
        /**
         * For the history.
         */
        reason?: string | null;
      };
    };
    reply: Execution;
  };
  /**
   * Start no more steps or attempts
   */
  pauseExecution: {
    request: {
      id: string;
      body?: {
        /**
         * For the history.
         */
        reason?: string | null;
      };
    };
    reply: Execution;
  };
  /**
   * Carry on with a paused execution
   */
  resumeExecution: {
    request: {
      id: string;
    };
    reply: Execution;
  };
  /**
   * Carry on with a failed execution from its failed step
   */
  retryExecution: {
    request: {
      id: string;
      body?: {
        /**
         * Carry on even though completed steps have been compensated.
         */
        force?: boolean | null;
      };
    };
    reply: Execution;
  };
  /**
   * Send a signal; an Idempotency-Key header makes it safe to repeat
   */
  signalExecution: {
    request: {
      id: string;
      name: string;
      body?: unknown;
    };
    reply: Execution;
  };
  /**
   * Add steps to a live execution
   */
  addSteps: {
    request: {
      id: string;
      body: {
        /**
         * As in a workflow file. They go after the last step.
         *
         * @minItems 1
         */
        steps: {
          [k: string]: unknown;
        }[];
      };
    };
    reply: Execution;
  };
  /**
   * Skip a step that is open, yet to come, or failed
   */
  skipStep: {
    request: {
      id: string;
      stepId: string;
      body?: {
        /**
         * For the history.
         */
        reason?: string | null;
        /**
         * Carry on even though completed steps have been compensated.
         */
        force?: boolean | null;
      };
    };
    reply: Execution;
  };
  /**
   * Complete a step that is open, yet to come, or failed, with this output
   */
  supplyOutput: {
    request: {
      id: string;
      stepId: string;
      body: {
        output: unknown;
        /**
         * For the history.
         */
        metadata?: {
          [k: string]: unknown;
        };
      };
    };
    reply: Execution;
  };
  /**
   * Set keys of the context
   */
  setContext: {
    request: {
      id: string;
      /**
       * Keys to set. The others keep their values.
       */
      body: {
        [k: string]: unknown;
      };
    };
    reply: Execution;
  };
  /**
   * List tasks, those of the newest executions first
   */
  listTasks: {
    request: {
      query?: {
        status?: "pending" | "resolved" | "expired" | "cancelled";
        execution?: string;
        assignee?: string;
        /**
         * Items in a page (100).
         */
        limit?: number;
        /**
         * The `nextCursor` of the page before.
         */
        cursor?: string;
      };
    };
    reply: {
      items: Task[];
      nextCursor: string | null;
    };
  };
  /**
   * Read a task
   */
  getTask: {
    request: {
      id: string;
    };
    reply: Task;
  };
  /**
   * Answer a task; the first answer is final
   */
  resolveTask: {
    request: {
      id: string;
      body?: Resolution;
    };
    reply: Task;
  };
  /**
   * Answer a task with a button in Slack
   */
  receiveSlackInteraction: {
    request: {
      body: {
        [k: string]: unknown;
      };
    };
    reply: {};
  };
  /**
   * List schedules by id, with their next fire times
   */
  listSchedules: {
    request: {
      query?: {
        workflow?: string;
        /**
         * Items in a page (100).
         */
        limit?: number;
        /**
         * The `nextCursor` of the page before.
         */
        cursor?: string;
      };
    };
    reply: {
      items: Schedule[];
      nextCursor: string | null;
    };
  };
  /**
   * Create a schedule
   */
  createSchedule: {
    request: {
      body: NewSchedule;
    };
    reply: Schedule;
  };
  /**
   * Read a schedule
   */
  getSchedule: {
    request: {
      id: string;
    };
    reply: Schedule;
  };
  /**
   * Change the given fields of a schedule
   */
  changeSchedule: {
    request: {
      id: string;
      body: ScheduleChange;
    };
    reply: Schedule;
  };
  /**
   * Delete a schedule; its executions go on
   */
  deleteSchedule: {
    request: {
      id: string;
    };
    reply: {
      id: string;
      deleted: true;
    };
  };
  /**
   * Stop a schedule's ticks
   */
  pauseSchedule: {
    request: {
      id: string;
    };
    reply: Schedule;
  };
  /**
   * Tick again, from now
   */
  resumeSchedule: {
    request: {
      id: string;
    };
    reply: Schedule;
  };
  /**
   * Take an event from an executor, once for each id
   */
  receiveEvent: {
    request: {
      query?: {
        /**
         * Only for the feed: it fires no trigger.
         */
        copy?: "true";
      };
      body: EventEnvelope;
    };
    reply: EventReceipt;
  };
  /**
   * List the events that executors have sent, newest first
   */
  listReceivedEvents: {
    request: {
      query?: {
        runId?: string;
        correlationId?: string;
        /**
         * Items in a page (100).
         */
        limit?: number;
        /**
         * The `nextCursor` of the page before.
         */
        cursor?: string;
      };
    };
    reply: {
      items: ReceivedEvent[];
      nextCursor: string | null;
    };
  };
  /**
   * Take several events at once
   */
  receiveEvents: {
    request: {
      body: EventBatch;
    };
    reply: EventReceipts;
  };
  /**
   * Start a workflow that has a webhook trigger
   */
  receiveWebhook: {
    request: {
      tenant: string;
      workflow: string;
      body: unknown;
    };
    reply: WebhookReceipt;
  };
  /**
   * Read the tenant's events in order, from a cursor
   */
  listEvents: {
    request: {
      query?: {
        /**
         * A cursor, `oldest` or `now` (oldest).
         */
        after?: string;
        /**
         * Event types, separated by commas; `*` stands for any characters.
         */
        types?: string;
        /**
         * Items in a page (100).
         */
        limit?: number;
        /**
         * The `nextCursor` of the page before.
         */
        cursor?: string;
      };
    };
    reply: FeedPage;
  };
  /**
   * Follow the tenant's events as server-sent events; Last-Event-ID resumes
   */
  streamEvents: {
    request: {
      query?: {
        /**
         * A cursor, `oldest` or `now` (now).
         */
        after?: string;
        /**
         * Event types, separated by commas; `*` stands for any characters.
         */
        types?: string;
      };
    };
    reply: Response;
  };
  /**
   * Have the tenant's events posted to a URL, signed
   */
  createSubscription: {
    request: {
      body: NewSubscription;
    };
    reply: SubscriptionWithSecret;
  };
  /**
   * List subscriptions, oldest first
   */
  listSubscriptions: {
    request: {
      query?: {
        /**
         * Items in a page (100).
         */
        limit?: number;
        /**
         * The `nextCursor` of the page before.
         */
        cursor?: string;
      };
    };
    reply: {
      items: Subscription[];
      nextCursor: string | null;
    };
  };
  /**
   * Read a subscription
   */
  getSubscription: {
    request: {
      id: string;
    };
    reply: Subscription;
  };
  /**
   * Change the given fields of a subscription
   */
  changeSubscription: {
    request: {
      id: string;
      body: SubscriptionChange;
    };
    reply: Subscription;
  };
  /**
   * Delete a subscription, and withdraw what it is owed
   */
  deleteSubscription: {
    request: {
      id: string;
    };
    reply: {
      id: string;
      deleted: true;
    };
  };
  /**
   * Send a subscription nothing, and keep what it is owed
   */
  pauseSubscription: {
    request: {
      id: string;
    };
    reply: Subscription;
  };
  /**
   * Send a subscription what it missed, and go on
   */
  resumeSubscription: {
    request: {
      id: string;
    };
    reply: Subscription;
  };
  /**
   * Make a new secret; the old one signs too until the overlap ends
   */
  rotateSubscriptionSecret: {
    request: {
      id: string;
      body?: SecretRotation;
    };
    reply: SubscriptionWithSecret;
  };
  /**
   * Send the events after a cursor or a time again
   */
  replaySubscription: {
    request: {
      id: string;
      body: SubscriptionReplay;
    };
    reply: Subscription;
  };
  /**
   * List the deliveries to subscriptions with their attempts, newest first
   */
  listDeliveries: {
    request: {
      query?: {
        /**
         * Only this subscription's.
         */
        subscriptionId?: string;
        /**
         * Only those with this correlation id.
         */
        correlationId?: string;
        status?: "pending" | "delivered" | "dead" | "withdrawn";
        /**
         * Only those about this run or execution.
         */
        runId?: string;
        /**
         * Items in a page (100).
         */
        limit?: number;
        /**
         * The `nextCursor` of the page before.
         */
        cursor?: string;
      };
    };
    reply: {
      items: PartnerDelivery[];
      nextCursor: string | null;
    };
  };
  /**
   * Send the dead deliveries of one subscription, or of all, again
   */
  redriveDeliveries: {
    request: {
      body?: DeliveriesRedrive;
    };
    reply: {
      redriven: number;
    };
  };
  /**
   * Read a delivery to a subscription
   */
  getDelivery: {
    request: {
      id: string;
    };
    reply: PartnerDelivery;
  };
  /**
   * Send a dead delivery to its subscription again
   */
  redriveDelivery: {
    request: {
      id: string;
    };
    reply: PartnerDelivery;
  };
  /**
   * Register a workflow whose function workers have
   */
  registerCodeWorkflow: {
    request: {
      body: CodeWorkflow;
    };
    reply: CodeRegistration;
  };
  /**
   * List the live workers
   */
  listWorkers: {
    request: {
      query?: {
        /**
         * Items in a page (100).
         */
        limit?: number;
        /**
         * The `nextCursor` of the page before.
         */
        cursor?: string;
      };
    };
    reply: {
      items: Worker[];
      nextCursor: string | null;
    };
  };
  /**
   * Renew a worker's lease, and wait for executions to run or for news of those that it holds
   */
  pollWorker: {
    request: {
      id: string;
      body: PollRequest;
      wait?: number;
    };
    reply: PollReply;
  };
  /**
   * Store what a worker's functions have done
   */
  checkpointWorker: {
    request: {
      id: string;
      body: CheckpointRequest;
    };
    reply: CheckpointReply;
  };
  /**
   * End a worker's lease, so that others take what it holds
   */
  removeWorker: {
    request: {
      id: string;
    };
    reply: {
      id: string;
    };
  };
  /**
   * Draw a workflow
   */
  getWorkflowDiagram: {
    request: {
      name: string;
      query?: {
        /**
         * Left out, mermaid.
         */
        format?: "mermaid" | "ascii" | "svg" | "png";
        /**
         * Left out, the latest.
         */
        version?: string;
        /**
         * Reply with JSON that holds the diagram.
         */
        wrap?: "json";
      };
    };
    reply: Response;
  };
  /**
   * Draw an execution, with the status of each step
   */
  getExecutionDiagram: {
    request: {
      id: string;
      query?: {
        /**
         * Left out, mermaid.
         */
        format?: "mermaid" | "ascii" | "svg" | "png";
        /**
         * Reply with JSON that holds the diagram.
         */
        wrap?: "json";
      };
    };
    reply: Response;
  };
  /**
   * List who registered, started, answered and changed what, newest first
   */
  listAudit: {
    request: {
      query?: {
        actor?: string;
        action?:
          | "workflow.registered"
          | "execution.started"
          | "execution.cancelled"
          | "execution.paused"
          | "execution.resumed"
          | "execution.retried"
          | "execution.extended"
          | "context.set"
          | "signal.sent"
          | "step.skipped"
          | "step.supplied"
          | "task.resolved";
        workflow?: string;
        execution?: string;
        /**
         * Items in a page (100).
         */
        limit?: number;
        /**
         * The `nextCursor` of the page before.
         */
        cursor?: string;
      };
    };
    reply: {
      items: AuditEntry[];
      nextCursor: string | null;
    };
  };
  /**
   * List deliveries, newest first
   */
  listOutbox: {
    request: {
      query?: {
        status?: "pending" | "delivered" | "dead" | "withdrawn";
        /**
         * Only those about this run or execution.
         */
        runId?: string;
        /**
         * Items in a page (100).
         */
        limit?: number;
        /**
         * The `nextCursor` of the page before.
         */
        cursor?: string;
      };
    };
    reply: {
      items: Delivery[];
      nextCursor: string | null;
    };
  };
  /**
   * Send every dead delivery again
   */
  redriveOutbox: {
    request: {};
    reply: {
      redriven: number;
    };
  };
  /**
   * Read a delivery
   */
  getOutboxDelivery: {
    request: {
      id: string;
    };
    reply: Delivery;
  };
  /**
   * Send a dead delivery again
   */
  redriveOutboxDelivery: {
    request: {
      id: string;
    };
    reply: Delivery;
  };
  /**
   * Read the timeline that a correlation, trace, execution, task, command, run, event or delivery id is in
   */
  getCorrelation: {
    request: {
      id: string;
      query?: {
        /**
         * Items from each service (1,000).
         */
        limit?: number;
        /**
         * Only what the executor in this process knows.
         */
        service?: "executor";
      };
    };
    reply: Timeline;
  };
  /**
   * Read throughput, failures, latency and backlogs
   */
  getOverview: {
    request: {
      query?: {
        /**
         * How far back, from 1m to 30d (1h).
         */
        window?: string;
        /**
         * Only what the executor in this process knows.
         */
        service?: "executor";
      };
    };
    reply: Overview;
  };
}
/**
 * A request to perform an action. Unknown fields pass.
 */
export interface CommandEnvelope {
  schemaVersion: string;
  /**
   * Unique in the tenant. Sending it again replays the first answer.
   */
  id: string;
  /**
   * When the command was issued.
   */
  timestamp: string;
  /**
   * The verb, usually aionix.openact.action.execute.
   */
  command: string;
  /**
   * The caller.
   */
  source: string;
  /**
   * The action to perform.
   */
  target: string;
  tenant: string;
  /**
   * A W3C traceparent, a bare trace id or any other string. Mirrored as sent.
   */
  traceId: string;
  parameters: {
    /**
     * The action's input; null if absent.
     */
    input?: unknown;
    /**
     * Needs the scope secrets:use.
     *
     * @maxItems 1000
     */
    secrets?: {
      /**
       * A JSON Pointer to a string in the input.
       */
      path: string;
      parts: (
        | string
        | {
            secret: string;
          }
      )[];
    }[];
  };
  /**
   * Groups related commands. Defaults to `id`.
   */
  correlationId?: string | null;
  /**
   * Commands with the same key in one tenant share one run.
   */
  idempotencyKey?: string | null;
  /**
   * On whose behalf the command was sent.
   */
  actorTrn?: string | null;
  /**
   * Narrows the token's scopes.
   */
  authzScopes?: string[] | null;
  timeoutSeconds?: number | null;
  /**
   * The run times out at this time.
   */
  deadline?: string | null;
  labels?: {
    [k: string]: unknown;
  } | null;
  /**
   * Waybill reads `effectKey`, `delivery` and `traceparent`.
   */
  extensions?: {
    [k: string]: unknown;
  } | null;
}
export interface EndedReply {
  status: "succeeded" | "failed" | "cancelled" | "timed_out";
  /**
   * Present if the run succeeded.
   */
  result?: unknown;
  /**
   * Present otherwise.
   */
  error?: unknown;
  runId: string;
  correlationId: string;
}
export interface RunningReply {
  status: "running";
  phase: "running";
  runId: string;
  correlationId: string;
  /**
   * Seconds of silence after which the run times out.
   */
  heartbeatTimeout: number;
  /**
   * Seconds for which the run stays readable once it has ended.
   */
  statusTtl: number;
  /**
   * For an external run; needs no token.
   */
  completionUrl?: string;
  /**
   * For an external run; needs no token.
   */
  heartbeatUrl?: string;
}
export interface CommandBatch {
  /**
   * @maxItems 100
   */
  commands: {
    /**
     * A CommandEnvelope. A bad one is refused alone.
     */
    command: unknown;
    /**
     * In place of the header.
     */
    traceparent?: string;
  }[];
}
export interface CommandReplies {
  replies: {
    /**
     * The HTTP status that the command would have had alone.
     */
    status: number;
    /**
     * Left out if there is no room. Send the command again.
     */
    body?: unknown;
  }[];
}
export interface Run {
  runId: string;
  commandId: string;
  tenant: string;
  source: string;
  target: string;
  status: "RUNNING" | "SUCCEEDED" | "FAILED" | "CANCELLED" | "TIMED_OUT";
  /**
   * The last that a heartbeat reported, or the status in lower case.
   */
  phase: string;
  progress: unknown;
  input: unknown;
  result: unknown;
  error: unknown;
  correlationId: string;
  traceId: string;
  idempotencyKey: string | null;
  labels: {
    [k: string]: unknown;
  } | null;
  /**
   * The event that reports the end, and its delivery.
   */
  eventId: string | null;
  heartbeatAt: string;
  deadlineAt: string | null;
  createdAt: string;
  endedAt: string | null;
  /**
   * Reports that came after the end. Only when one run is read.
   */
  refusedCompletions?: {
    receivedAt: string;
    payload: unknown;
  }[];
}
export interface Completion {
  /**
   * succeeded, failed or cancelled, in any letter case.
   */
  status: string;
  result?: unknown;
  /**
   * Kept as sent. `retryable: false` stops a step's retries.
   */
  error?: unknown;
  /**
   * @maxItems 64
   */
  relatedTrns?: string[] | null;
}
export interface Heartbeat {
  /**
   * What the job is doing.
   */
  phase?: string | null;
  progress?: unknown;
}
export interface Cancellation {
  reason?: string | null;
}
export interface Action {
  name: string;
  version: number;
  description: string;
  /**
   * Whether it runs again after a crash cut it off.
   */
  idempotent: boolean;
  enabled: boolean;
  disabledBecause: string | null;
  /**
   * All that a token needs.
   */
  scopes: string[];
  inputSchema: {
    [k: string]: unknown;
  };
  outputSchema: {
    [k: string]: unknown;
  };
}
export interface Breaker {
  tenant: string;
  action: string;
  destination: string;
  state: "closed" | "open" | "half-open";
  /**
   * In a row.
   */
  failures: number;
  /**
   * When one run may try again.
   */
  retryAt: string | null;
}
export interface Secret {
  name: string;
  tenant: string;
  updatedAt: string;
}
export interface Registration {
  name: string;
  version: string;
  warnings?: {
    [k: string]: unknown;
  }[];
}
export interface WorkflowSummary {
  name: string;
  version: string;
  kind: "file" | "code";
  description: string | null;
  inputs: {
    [k: string]: unknown;
  } | null;
  createdAt: string;
}
export interface RegisteredWorkflow {
  name: string;
  version: string;
  kind: "file" | "code";
  description: string | null;
  inputs: {
    [k: string]: unknown;
  } | null;
  createdAt: string;
  /**
   * Newest first.
   */
  versions: string[];
  definition: {
    [k: string]: unknown;
  };
  /**
   * The file as it was registered. Empty for a code workflow.
   */
  source: string;
  /**
   * Of the source: waybill, or one that is imported, such as opcode.
   */
  format: string;
}
export interface StartRequest {
  /**
   * Checked against the workflow's `inputs`. Defaults to {}.
   */
  input?: unknown;
  /**
   * Defaults to the latest.
   */
  version?: string | number | null;
  /**
   * Kept with the execution, and read as `execution.metadata`.
   */
  metadata?: {
    [k: string]: unknown;
  };
  /**
   * Starts of one workflow with the same key share one execution.
   */
  idempotencyKey?: string | null;
  /**
   * Given to every command and event. Defaults to the execution's id.
   */
  correlationId?: string | null;
  /**
   * The execution is pending until then.
   */
  startAt?: string | null;
  /**
   * The execution fails if it has not ended by then.
   */
  deadline?: string | null;
}
export interface Execution {
  id: string;
  tenant: string;
  workflow: string;
  version: string;
  status: "pending" | "running" | "waiting" | "paused" | "completed" | "failed" | "cancelled";
  input: unknown;
  /**
   * As given at the start.
   */
  metadata?: {
    [k: string]: unknown;
  };
  output: unknown;
  error: {
    code: string;
    message: string;
    retryable: boolean;
    details?: unknown;
    stepId?: string;
    /**
     * Steps whose compensation failed.
     */
    uncompensated?: string[];
  } | null;
  correlationId: string;
  traceId: string;
  idempotencyKey: string | null;
  parent: {
    executionId: string;
    stepId: string;
  } | null;
  trigger: {
    type: "cron" | "event" | "webhook";
    id: string;
  } | null;
  concurrencyKey: string | null;
  startAt: string | null;
  deadline: string | null;
  createdAt: string;
  updatedAt: string;
  endedAt: string | null;
  /**
   * How it will end once it has cleaned up.
   */
  ending: "failed" | "cancelled" | null;
  /**
   * The one running its function.
   */
  worker: {
    id: string;
    name: string;
  } | null;
  /**
   * Its function can go on, and no worker has taken it.
   */
  waitingForWorker: boolean;
  context: {
    [k: string]: unknown;
  };
  /**
   * Each is followed by those nested in it.
   */
  steps: {
    /**
     * For a nested step, its path, such as orders[2].charge.
     */
    id: string;
    /**
     * Its `id` in the workflow file.
     */
    name: string;
    /**
     * The step that holds it.
     */
    parent: string | null;
    kind: string;
    action: string | null;
    workflow: string | null;
    /**
     * The one that it is waiting for.
     */
    signal: string | null;
    /**
     * The task that it is waiting for.
     */
    taskId: string | null;
    status:
      | "pending"
      | "running"
      | "waiting"
      | "paused"
      | "completed"
      | "failed"
      | "cancelled"
      | "retrying"
      | "skipped";
    attempts: number;
    input: unknown;
    output: unknown;
    error: {
      code: string;
      message: string;
      retryable: boolean;
      details?: unknown;
    } | null;
    /**
     * Of the latest attempt.
     */
    commandId: string | null;
    /**
     * Of the latest attempt. For a child workflow, its execution.
     */
    runId: string | null;
    /**
     * When its sleep, its wait or its pause before a retry ends.
     */
    wakeAt: string | null;
    startedAt: string | null;
    endedAt: string | null;
  }[];
}
export interface ExecutionSummary {
  id: string;
  tenant: string;
  workflow: string;
  version: string;
  status: "pending" | "running" | "waiting" | "paused" | "completed" | "failed" | "cancelled";
  input: unknown;
  /**
   * As given at the start.
   */
  metadata?: {
    [k: string]: unknown;
  };
  output: unknown;
  error: {
    code: string;
    message: string;
    retryable: boolean;
    details?: unknown;
    stepId?: string;
    /**
     * Steps whose compensation failed.
     */
    uncompensated?: string[];
  } | null;
  correlationId: string;
  traceId: string;
  idempotencyKey: string | null;
  parent: {
    executionId: string;
    stepId: string;
  } | null;
  trigger: {
    type: "cron" | "event" | "webhook";
    id: string;
  } | null;
  concurrencyKey: string | null;
  startAt: string | null;
  deadline: string | null;
  createdAt: string;
  updatedAt: string;
  endedAt: string | null;
}
export interface HistoryEntry {
  seq: number;
  type: string;
  time: string;
  actor: string;
  stepId: string | null;
  data: {
    [k: string]: unknown;
  };
}
export interface Task {
  id: string;
  tenant: string;
  executionId: string;
  workflow: string;
  stepId: string;
  correlationId: string;
  /**
   * A task step, or what was escalated.
   */
  purpose: "step" | "failure" | "uncertain";
  status: "pending" | "resolved" | "expired" | "cancelled";
  title: string;
  description: string | null;
  data: unknown;
  options: string[] | null;
  form: {
    [k: string]: unknown;
  } | null;
  assignee: string | null;
  /**
   * How many there have been.
   */
  reminders: number;
  answer: {
    choice: string | null;
    data: unknown;
    decidedBy: string;
    reason?: string;
    metadata?: {
      [k: string]: unknown;
    };
  } | null;
  createdAt: string;
  expiresAt: string | null;
  endedAt: string | null;
}
export interface Resolution {
  choice?: string | number | boolean | null;
  /**
   * Checked against the task's form, whose defaults apply.
   */
  data?: unknown;
  /**
   * For the history.
   */
  reason?: string | null;
  /**
   * Kept with the answer. The workflow does not see it.
   */
  metadata?: {
    [k: string]: unknown;
  };
}
export interface Schedule {
  id: string;
  workflow: string;
  version: string | null;
  /**
   * One from a file is set again by the workflow's next version.
   */
  source: "file" | "api";
  /**
   * Five fields, six with seconds first, or such as @every 90s.
   */
  cron: string;
  /**
   * An IANA name, such as Europe/Paris.
   */
  timezone?: string;
  /**
   * If the last execution has not ended.
   */
  overlap?: "skip" | "queue" | "allow";
  /**
   * Which ticks to make up for after downtime.
   */
  missed?: "none" | "last" | "all";
  /**
   * Null if the file's trigger computes it.
   */
  input: unknown;
  paused: boolean;
  nextFireTimes: string[];
  /**
   * Ticks that wait for the last execution to end.
   */
  backlog: number;
  lastFiredAt: string | null;
  lastExecutionId: string | null;
  /**
   * Why the last tick started nothing.
   */
  lastError: string | null;
  createdAt: string;
}
export interface NewSchedule {
  /**
   * Left out, one is made up.
   */
  id?: string;
  workflow: string;
  /**
   * Five fields, six with seconds first, or such as @every 90s.
   */
  cron: string;
  /**
   * An IANA name, such as Europe/Paris.
   */
  timezone?: string;
  /**
   * If the last execution has not ended.
   */
  overlap?: "skip" | "queue" | "allow";
  /**
   * Which ticks to make up for after downtime.
   */
  missed?: "none" | "last" | "all";
  /**
   * The same for every execution. Defaults to {}.
   */
  input?: unknown;
  /**
   * Null: the latest at each tick.
   */
  version?: string | number | null;
  paused?: boolean;
}
export interface ScheduleChange {
  /**
   * Five fields, six with seconds first, or such as @every 90s.
   */
  cron?: string;
  /**
   * An IANA name, such as Europe/Paris.
   */
  timezone?: string;
  /**
   * If the last execution has not ended.
   */
  overlap?: "skip" | "queue" | "allow";
  /**
   * Which ticks to make up for after downtime.
   */
  missed?: "none" | "last" | "all";
  /**
   * The same for every execution. Defaults to {}.
   */
  input?: unknown;
  /**
   * Null: the latest at each tick.
   */
  version?: string | number | null;
  paused?: boolean;
}
/**
 * Something that happened. Unknown fields pass.
 */
export interface EventEnvelope {
  specversion: "1.0";
  /**
   * The same on every delivery attempt.
   */
  id: string;
  /**
   * The TRN of the sender.
   */
  source: string;
  /**
   * For a run: aionix.openact.action. and one of succeeded, failed, cancelled, timed_out.
   */
  type: string;
  time: string;
  datacontenttype?: string | null;
  /**
   * For a run: `status`, `commandId`, `durationMs`, and `output` or `error`.
   */
  data: unknown;
  aionixSchemaVersion: string;
  tenant: string;
  /**
   * The command's, as it was sent.
   */
  traceId: string;
  /**
   * The command's target.
   */
  resourceTrn: string;
  /**
   * The run that ended.
   */
  runId?: string | null;
  /**
   * The command's.
   */
  correlationId?: string | null;
  relatedTrns?: string[] | null;
  actorTrn?: string | null;
}
export interface EventReceipt {
  id: string;
  /**
   * An event with this id had come before.
   */
  duplicate: boolean;
}
export interface ReceivedEvent {
  specversion: "1.0";
  /**
   * The same on every delivery attempt.
   */
  id: string;
  /**
   * The TRN of the sender.
   */
  source: string;
  /**
   * For a run: aionix.openact.action. and one of succeeded, failed, cancelled, timed_out.
   */
  type: string;
  time: string;
  datacontenttype?: string | null;
  /**
   * For a run: `status`, `commandId`, `durationMs`, and `output` or `error`.
   */
  data: unknown;
  aionixSchemaVersion: string;
  tenant: string;
  /**
   * The command's, as it was sent.
   */
  traceId: string;
  /**
   * The command's target.
   */
  resourceTrn: string;
  /**
   * The run that ended.
   */
  runId?: string | null;
  /**
   * The command's.
   */
  correlationId?: string | null;
  relatedTrns?: string[] | null;
  actorTrn?: string | null;
  receivedAt: string;
}
export interface EventBatch {
  /**
   * @maxItems 100
   */
  events: {
    /**
     * Something that happened. Unknown fields pass.
     */
    event: {
      specversion: "1.0";
      /**
       * The same on every delivery attempt.
       */
      id: string;
      /**
       * The TRN of the sender.
       */
      source: string;
      /**
       * For a run: aionix.openact.action. and one of succeeded, failed, cancelled, timed_out.
       */
      type: string;
      time: string;
      datacontenttype?: string | null;
      /**
       * For a run: `status`, `commandId`, `durationMs`, and `output` or `error`.
       */
      data: unknown;
      aionixSchemaVersion: string;
      tenant: string;
      /**
       * The command's, as it was sent.
       */
      traceId: string;
      /**
       * The command's target.
       */
      resourceTrn: string;
      /**
       * The run that ended.
       */
      runId?: string | null;
      /**
       * The command's.
       */
      correlationId?: string | null;
      relatedTrns?: string[] | null;
      actorTrn?: string | null;
    };
    /**
     * Only for the feed: it fires no trigger.
     */
    copy?: boolean;
    /**
     * In place of the header.
     */
    traceparent?: string;
  }[];
}
export interface EventReceipts {
  receipts: {
    id: string;
    /**
     * An event with this id had come before.
     */
    duplicate: boolean;
  }[];
}
export interface WebhookReceipt {
  /**
   * Null if the trigger's `if` was false.
   */
  executionId: string | null;
}
export interface FeedPage {
  items: {
    specversion: "1.0";
    /**
     * The same on every delivery attempt.
     */
    id: string;
    /**
     * The TRN of the sender.
     */
    source: string;
    /**
     * For a run: aionix.openact.action. and one of succeeded, failed, cancelled, timed_out.
     */
    type: string;
    time: string;
    datacontenttype?: string | null;
    /**
     * For a run: `status`, `commandId`, `durationMs`, and `output` or `error`.
     */
    data: unknown;
    aionixSchemaVersion: string;
    tenant: string;
    /**
     * The command's, as it was sent.
     */
    traceId: string;
    /**
     * The command's target.
     */
    resourceTrn: string;
    /**
     * The run that ended.
     */
    runId?: string | null;
    /**
     * The command's.
     */
    correlationId?: string | null;
    relatedTrns?: string[] | null;
    actorTrn?: string | null;
    /**
     * This event's place in the feed.
     */
    cursor: string;
  }[];
  nextCursor: string | null;
  /**
   * Where this page ended. Unlike `nextCursor` it is never null.
   */
  lastCursor: string;
}
export interface NewSubscription {
  /**
   * Where each event is posted: an http or https URL.
   */
  url: string;
  /**
   * With none, every event is sent.
   *
   * @maxItems 100
   *
   * Items: An event type; `*` stands for any characters.
   */
  types?: string[];
  description?: string | null;
  /**
   * While it is, events are kept for it and none is sent.
   */
  paused?: boolean;
  /**
   * `envelope` unless given.
   */
  format?: "envelope" | "cloudevents";
}
export interface SubscriptionWithSecret {
  id: string;
  tenant: string;
  /**
   * Where each event is posted: an http or https URL.
   */
  url: string;
  /**
   * With none, every event is sent.
   *
   * @maxItems 100
   *
   * Items: An event type; `*` stands for any characters.
   */
  types: string[];
  description: string | null;
  /**
   * While it is, events are kept for it and none is sent.
   */
  paused: boolean;
  /**
   * It is paused because the partner answered 410.
   */
  gone: boolean;
  /**
   * How far into the event feed its deliveries have been made.
   */
  cursor: string;
  /**
   * The events after `cursor`, of any type.
   */
  backlog: number;
  /**
   * Until then, an earlier secret signs too.
   */
  overlapEndsAt: string | null;
  createdAt: string;
  /**
   * It is not shown again.
   */
  secret: string;
  /**
   * `envelope` unless given.
   */
  format: "envelope" | "cloudevents";
}
export interface Subscription {
  id: string;
  tenant: string;
  /**
   * Where each event is posted: an http or https URL.
   */
  url: string;
  /**
   * With none, every event is sent.
   *
   * @maxItems 100
   *
   * Items: An event type; `*` stands for any characters.
   */
  types: string[];
  description: string | null;
  /**
   * While it is, events are kept for it and none is sent.
   */
  paused: boolean;
  /**
   * It is paused because the partner answered 410.
   */
  gone: boolean;
  /**
   * How far into the event feed its deliveries have been made.
   */
  cursor: string;
  /**
   * The events after `cursor`, of any type.
   */
  backlog: number;
  /**
   * Until then, an earlier secret signs too.
   */
  overlapEndsAt: string | null;
  createdAt: string;
  /**
   * `envelope` unless given.
   */
  format: "envelope" | "cloudevents";
}
export interface SubscriptionChange {
  /**
   * Where each event is posted: an http or https URL.
   */
  url?: string;
  /**
   * With none, every event is sent.
   *
   * @maxItems 100
   *
   * Items: An event type; `*` stands for any characters.
   */
  types?: string[];
  description?: string | null;
  /**
   * While it is, events are kept for it and none is sent.
   */
  paused?: boolean;
  /**
   * `envelope` unless given.
   */
  format?: "envelope" | "cloudevents";
}
export interface SecretRotation {
  /**
   * How long earlier secrets go on signing too (24h).
   */
  overlap?: string;
}
export interface SubscriptionReplay {
  /**
   * A cursor of the event feed, or `oldest`.
   */
  after?: string;
  /**
   * Instead of `after`: the events stored from this time on.
   */
  since?: string;
}
export interface PartnerDelivery {
  /**
   * Sent as `webhook-id`.
   */
  id: string;
  /**
   * The service that owes the message.
   */
  service: string;
  kind: "command" | "event" | "cancel" | "admission" | "trigger" | "webhook" | "copy";
  tenant: string;
  destination: string;
  /**
   * The run or execution that the message is about.
   */
  runId: string;
  correlationId: string;
  status: "pending" | "delivered" | "dead" | "withdrawn";
  attempts: number;
  nextAttemptAt: string | null;
  lastError: string | null;
  /**
   * The first attempt and the latest ones, 20 at most, oldest first.
   */
  log: {
    /**
     * When it began.
     */
    at: string;
    durationMs: number;
    /**
     * The receiver's HTTP status, if it gave one.
     */
    status: number | null;
    /**
     * Null if the attempt succeeded.
     */
    error: string | null;
  }[];
  createdAt: string;
  endedAt: string | null;
  /**
   * Null for a cancel request, which may hold credentials.
   */
  envelope: unknown;
  subscriptionId: string;
  eventId: string;
  eventType: string;
}
export interface DeliveriesRedrive {
  /**
   * Only this subscription's.
   */
  subscriptionId?: string;
}
export interface CodeWorkflow {
  name: string;
  /**
   * Left out, each change of content becomes the next version.
   */
  version?: string | number;
  description?: string;
  /**
   * For the whole execution, from when it begins.
   */
  timeout?: unknown & string;
  onTimeout?: "fail" | "cancel" | "pause";
  concurrency?: {
    /**
     * Left out, all executions share one.
     */
    key?: string | number;
    limit?: number;
  };
  /**
   * @maxItems 100
   */
  triggers?: {
    /**
     * Five fields, six with seconds first, or such as @every 90s.
     */
    cron?: string;
    /**
     * An IANA name, such as Europe/Paris.
     */
    timezone?: string;
    /**
     * If the last execution has not ended.
     */
    overlap?: "skip" | "queue" | "allow";
    /**
     * Which ticks to make up for after downtime.
     */
    missed?: "none" | "last" | "all";
    /**
     * An event type; `*` is a wildcard.
     */
    event?: string;
    webhook?: {
      /**
       * The HMAC key. Read it from the environment: ${{ env.NAME }}.
       */
      secret: string;
      /**
       * Holds an HMAC-SHA256 of the body. Left out: Standard Webhooks.
       */
      header?: string;
      /**
       * With `header`: what may stand before the signature.
       */
      prefix?: string;
      /**
       * With `header`: holds an id that repeats of a delivery share.
       */
      idHeader?: string;
    };
    /**
     * CEL. False ignores the event or the request.
     */
    if?: string | boolean;
    /**
     * Left out: the event's data, the request's body, or {}.
     */
    input?: unknown;
  }[];
  /**
   * A JSON Schema, for forms. The worker checks the input.
   */
  inputs?: {
    [k: string]: unknown;
  };
}
export interface CodeRegistration {
  name: string;
  version: string;
  /**
   * A worker takes the executions of its level and below.
   */
  level: number;
}
export interface Worker {
  id: string;
  name: string;
  workflows: string[];
  concurrency: number;
  /**
   * How many executions it is running.
   */
  holding: number;
  seenAt: string;
}
export interface PollRequest {
  /**
   * For people, such as the host's name.
   */
  name: string;
  /**
   * @maxItems 1000
   */
  workflows: {
    /**
     * A code workflow.
     */
    name: string;
    /**
     * From its registration.
     */
    level: number;
  }[];
  /**
   * How many executions it runs at once.
   */
  concurrency: number;
  /**
   * How many more it can take.
   */
  slots: number;
  /**
   * Any other claim of this worker's is taken back.
   */
  holding: {
    /**
     * An execution that the worker holds.
     */
    executionId: string;
    /**
     * From its assignment. A write with an older one changes nothing.
     */
    fence: number;
    /**
     * The `seq` of the last update.
     */
    seen: number;
  }[];
  /**
   * Higher in each poll, so that a late one takes back no claim made since.
   */
  serial?: number;
  /**
   * It lives and dies with the orchestrator.
   */
  embedded?: boolean;
}
export interface PollReply {
  assignments: {
    executionId: string;
    fence: number;
    seq: number;
    /**
     * `over`: it has ended, or is another's.
     */
    status: "held" | "paused" | "over";
    /**
     * Why it ended.
     */
    error?: {
      code: string;
      message: string;
      retryable: boolean;
      details?: unknown;
    };
    attemptsLeft: number;
    steps: {
      id: string;
      /**
       * Of its last change. Outcomes reach the function in this order.
       */
      seq: number;
      signature: string;
      /**
       * `ready`: run its next attempt.
       */
      status: "open" | "ready" | "completed" | "failed";
      attempts: number;
      output?: unknown;
      error?: {
        code: string;
        message: string;
        retryable: boolean;
        details?: unknown;
      };
      wakeAt?: string;
    }[];
    workflow: string;
    version: string;
    input: unknown;
    tenant: string;
    correlationId: string;
    traceparent: string;
    /**
     * Of the whole function, from 1.
     */
    attempt: number;
    /**
     * How many workers in a row have vanished while they held it.
     */
    losses: number;
  }[];
  updates: {
    executionId: string;
    fence: number;
    seq: number;
    /**
     * `over`: it has ended, or is another's.
     */
    status: "held" | "paused" | "over";
    /**
     * Why it ended.
     */
    error?: {
      code: string;
      message: string;
      retryable: boolean;
      details?: unknown;
    };
    attemptsLeft: number;
    steps: {
      id: string;
      /**
       * Of its last change. Outcomes reach the function in this order.
       */
      seq: number;
      signature: string;
      /**
       * `ready`: run its next attempt.
       */
      status: "open" | "ready" | "completed" | "failed";
      attempts: number;
      output?: unknown;
      error?: {
        code: string;
        message: string;
        retryable: boolean;
        details?: unknown;
      };
      wakeAt?: string;
    }[];
  }[];
  limits: {
    input: {
      maxBytes: number;
      maxDepth: number;
    };
    result: {
      maxBytes: number;
      maxDepth: number;
    };
  };
  /**
   * The worker loses its executions unless it polls again within this time.
   */
  leaseMs: number;
}
export interface CheckpointRequest {
  /**
   * @maxItems 10000
   */
  checkpoints: {
    /**
     * An execution that the worker holds.
     */
    executionId: string;
    /**
     * From its assignment. A write with an older one changes nothing.
     */
    fence: number;
    /**
     * The `seq` of the last update.
     */
    seen: number;
    reports: (
      | {
          type: "start";
          step: string;
          attempt: number;
          /**
           * Left out, a `run` with no options.
           */
          declaration?: {
            kind: "run" | "action" | "workflow" | "sleep" | "signal" | "task";
            action?: string;
            workflow?: string;
            version?: string;
            signal?: string;
            /**
             * A duration or a time: a sleep's end, a child's start.
             */
            until?: string;
            /**
             * For a task: its title and its other fields.
             */
            input?: unknown;
            /**
             * @maxItems 1000
             */
            secrets?: {
              /**
               * A JSON Pointer to a string in the input.
               */
              path: string;
              parts: (
                | string
                | {
                    secret: string;
                  }
              )[];
            }[];
            form?: {
              [k: string]: unknown;
            };
            notify?: string;
            remindAfter?: string;
            wait?: boolean;
            timeout?: string;
            retry?: {
              /**
               * Attempts after the first.
               */
              max: number;
              backoff?: "constant" | "linear" | "exponential";
              /**
               * The wait before the first retry.
               */
              delay?: string;
              /**
               * The longest wait: an hour, or `delay` if longer.
               */
              maxDelay?: string;
            };
            delivery?: "at-least-once" | "at-most-once";
          };
        }
      | {
          type: "output";
          step: string;
          attempt: number;
          output: unknown;
        }
      | {
          type: "error";
          step: string;
          attempt: number;
          error: {
            code: string;
            message: string;
            retryable: boolean;
            details?: unknown;
          };
        }
      | {
          type: "return";
          output: unknown;
        }
      | {
          type: "throw";
          error: {
            code: string;
            message: string;
            retryable: boolean;
            details?: unknown;
          };
          /**
           * The step whose error it is.
           */
          step?: string;
          retry?: {
            /**
             * Attempts after the first.
             */
            max: number;
            backoff?: "constant" | "linear" | "exponential";
            /**
             * The wait before the first retry.
             */
            delay?: string;
            /**
             * The longest wait: an hour, or `delay` if longer.
             */
            maxDelay?: string;
          };
        }
      | {
          type: "release";
          /**
           * The function has acted on all up to this `seq`.
           */
          seen: number;
        }
      | {
          type: "mismatch";
          message: string;
        }
    )[];
  }[];
}
export interface CheckpointReply {
  updates: {
    executionId: string;
    fence: number;
    seq: number;
    /**
     * `over`: it has ended, or is another's.
     */
    status: "held" | "paused" | "over";
    /**
     * Why it ended.
     */
    error?: {
      code: string;
      message: string;
      retryable: boolean;
      details?: unknown;
    };
    attemptsLeft: number;
    steps: {
      id: string;
      /**
       * Of its last change. Outcomes reach the function in this order.
       */
      seq: number;
      signature: string;
      /**
       * `ready`: run its next attempt.
       */
      status: "open" | "ready" | "completed" | "failed";
      attempts: number;
      output?: unknown;
      error?: {
        code: string;
        message: string;
        retryable: boolean;
        details?: unknown;
      };
      wakeAt?: string;
    }[];
  }[];
}
export interface AuditEntry {
  id: string;
  time: string;
  /**
   * The name of a token or an agent.
   */
  actor: string;
  action:
    | "workflow.registered"
    | "execution.started"
    | "execution.cancelled"
    | "execution.paused"
    | "execution.resumed"
    | "execution.retried"
    | "execution.extended"
    | "context.set"
    | "signal.sent"
    | "step.skipped"
    | "step.supplied"
    | "task.resolved";
  workflow: string;
  version: string;
  executionId: string | null;
  stepId: string | null;
  /**
   * Its `seq` finds the whole entry in the execution's history.
   */
  details: {
    [k: string]: unknown;
  };
}
export interface Delivery {
  /**
   * For an event or a command, its envelope's id.
   */
  id: string;
  /**
   * The service that owes the message.
   */
  service: string;
  kind: "command" | "event" | "cancel" | "admission" | "trigger" | "webhook" | "copy";
  tenant: string;
  destination: string;
  /**
   * The run or execution that the message is about.
   */
  runId: string;
  correlationId: string;
  status: "pending" | "delivered" | "dead" | "withdrawn";
  attempts: number;
  nextAttemptAt: string | null;
  lastError: string | null;
  /**
   * The first attempt and the latest ones, 20 at most, oldest first.
   */
  log: {
    /**
     * When it began.
     */
    at: string;
    durationMs: number;
    /**
     * The receiver's HTTP status, if it gave one.
     */
    status: number | null;
    /**
     * Null if the attempt succeeded.
     */
    error: string | null;
  }[];
  createdAt: string;
  endedAt: string | null;
  /**
   * Null for a cancel request, which may hold credentials.
   */
  envelope: unknown;
}
export interface Timeline {
  tenant: string;
  /**
   * Null if the id is a trace's.
   */
  correlationId: string | null;
  /**
   * Depth first: the rows of a waterfall, from the top.
   */
  items: {
    /**
     * The kind, a colon and a key. It stays the same from call to call.
     */
    id: string;
    /**
     * An earlier item.
     */
    parentId: string | null;
    /**
     * How many ancestors it has.
     */
    depth: number;
    kind:
      | "execution"
      | "claim"
      | "step"
      | "attempt"
      | "task"
      | "note"
      | "command"
      | "heartbeat"
      | "completion"
      | "event"
      | "delivery"
      | "delivery-attempt"
      | "run";
    service: "orchestrator" | "executor";
    name: string;
    /**
     * The record's own, in lower case.
     */
    status: string;
    /**
     * The status, as a colour.
     */
    tone: "ok" | "failed" | "active" | "neutral";
    startedAt: string;
    /**
     * Null while it lasts. An instant ends as it starts.
     */
    endedAt: string | null;
    /**
     * In one line.
     */
    error: string | null;
    executionId?: string;
    stepId?: string;
    taskId?: string;
    commandId?: string;
    runId?: string;
    eventId?: string;
    deliveryId?: string;
    /**
     * Of a command or an event.
     */
    envelope?: unknown;
    /**
     * What else is known: input, output, progress.
     */
    data?: unknown;
    /**
     * A large `envelope` or `data` is given as the start of its text.
     */
    clipped?: boolean;
  }[];
  /**
   * There is more than `limit` allows.
   */
  truncated: boolean;
  /**
   * What is missing, and why.
   */
  warnings: string[];
}
export interface Overview {
  tenant: string;
  from: string;
  to: string;
  bucketMs: number;
  runs: {
    total: number;
    succeeded: number;
    failed: number;
    cancelled: number;
    timedOut: number;
    /**
     * Within 5%. Null if nothing ended.
     */
    p50Ms: number | null;
    /**
     * Within 5%. Null if nothing ended.
     */
    p95Ms: number | null;
    /**
     * Within 5%. Null if nothing ended.
     */
    p99Ms: number | null;
    /**
     * Oldest first, with no gaps.
     */
    buckets: {
      start: string;
      total: number;
      succeeded: number;
      failed: number;
      cancelled: number;
      timedOut: number;
      /**
       * Within 5%. Null if nothing ended.
       */
      p50Ms: number | null;
      /**
       * Within 5%. Null if nothing ended.
       */
      p95Ms: number | null;
      /**
       * Within 5%. Null if nothing ended.
       */
      p99Ms: number | null;
      /**
       * With `service`, for merging: how many took about 2^(key / 8) - 1 ms.
       */
      histogram?: {
        /**
         * This interface was referenced by `undefined`'s JSON-Schema definition
         * via the `patternProperty` "^\d{1,3}$".
         *
         * This interface was referenced by `undefined`'s JSON-Schema definition
         * via the `patternProperty` "tsType".
         */
        [k: string]: number | "unknown";
      };
    }[];
  } | null;
  executions: {
    total: number;
    succeeded: number;
    failed: number;
    cancelled: number;
    timedOut: number;
    /**
     * Within 5%. Null if nothing ended.
     */
    p50Ms: number | null;
    /**
     * Within 5%. Null if nothing ended.
     */
    p95Ms: number | null;
    /**
     * Within 5%. Null if nothing ended.
     */
    p99Ms: number | null;
    /**
     * Oldest first, with no gaps.
     */
    buckets: {
      start: string;
      total: number;
      succeeded: number;
      failed: number;
      cancelled: number;
      timedOut: number;
      /**
       * Within 5%. Null if nothing ended.
       */
      p50Ms: number | null;
      /**
       * Within 5%. Null if nothing ended.
       */
      p95Ms: number | null;
      /**
       * Within 5%. Null if nothing ended.
       */
      p99Ms: number | null;
      /**
       * With `service`, for merging: how many took about 2^(key / 8) - 1 ms.
       */
      histogram?: {
        /**
         * This interface was referenced by `undefined`'s JSON-Schema definition
         * via the `patternProperty` "^\d{1,3}$".
         *
         * This interface was referenced by `undefined`'s JSON-Schema definition
         * via the `patternProperty` "tsType".
         */
        [k: string]: number | "unknown";
      };
    }[];
  } | null;
  /**
   * Messages that arrived or were withdrawn. Their latency is the outbox's lag over time.
   */
  deliveries: {
    total: number;
    succeeded: number;
    failed: number;
    cancelled: number;
    timedOut: number;
    /**
     * Within 5%. Null if nothing ended.
     */
    p50Ms: number | null;
    /**
     * Within 5%. Null if nothing ended.
     */
    p95Ms: number | null;
    /**
     * Within 5%. Null if nothing ended.
     */
    p99Ms: number | null;
    /**
     * Oldest first, with no gaps.
     */
    buckets: {
      start: string;
      total: number;
      succeeded: number;
      failed: number;
      cancelled: number;
      timedOut: number;
      /**
       * Within 5%. Null if nothing ended.
       */
      p50Ms: number | null;
      /**
       * Within 5%. Null if nothing ended.
       */
      p95Ms: number | null;
      /**
       * Within 5%. Null if nothing ended.
       */
      p99Ms: number | null;
      /**
       * With `service`, for merging: how many took about 2^(key / 8) - 1 ms.
       */
      histogram?: {
        /**
         * This interface was referenced by `undefined`'s JSON-Schema definition
         * via the `patternProperty` "^\d{1,3}$".
         *
         * This interface was referenced by `undefined`'s JSON-Schema definition
         * via the `patternProperty` "tsType".
         */
        [k: string]: number | "unknown";
      };
    }[];
  } | null;
  outbox: {
    pending: number;
    dead: number;
    /**
     * The age of the oldest pending delivery that is not paused.
     */
    lagMs: number;
  } | null;
  /**
   * Open or half-open on any replica.
   */
  breakers:
    | {
        action: string;
        destination: string;
        retryAt: string | null;
      }[]
    | null;
  workers: {
    connected: number;
    /**
     * Executions that wait for a worker.
     */
    waiting: number;
    longestWaitMs: number;
  } | null;
  /**
   * What is missing, and why.
   */
  warnings: string[];
}

export const ROUTES = {
  executeAction: { method: "POST", path: "/api/v1/actions/{trn}/execute" },
  executeActions: { method: "POST", path: "/api/v1/commands/batch" },
  listRuns: { method: "GET", path: "/api/v1/orchestrator/runs" },
  getRun: { method: "GET", path: "/api/v1/orchestrator/runs/{runId}" },
  completeRun: { method: "POST", path: "/api/v1/orchestrator/runs/{runId}/completion" },
  heartbeatRun: { method: "POST", path: "/api/v1/orchestrator/runs/{runId}/heartbeat" },
  cancelRun: { method: "POST", path: "/api/v1/orchestrator/runs/{runId}/cancel" },
  listActions: { method: "GET", path: "/api/v1/actions" },
  getAction: { method: "GET", path: "/api/v1/actions/{name}" },
  listBreakers: { method: "GET", path: "/api/v1/breakers" },
  listSecrets: { method: "GET", path: "/api/v1/secrets" },
  setSecret: { method: "PUT", path: "/api/v1/secrets/{name}" },
  deleteSecret: { method: "DELETE", path: "/api/v1/secrets/{name}" },
  registerWorkflow: { method: "POST", path: "/api/v1/workflows", takesText: true },
  listWorkflows: { method: "GET", path: "/api/v1/workflows" },
  getWorkflow: { method: "GET", path: "/api/v1/workflows/{name}" },
  executeWorkflow: { method: "POST", path: "/api/v1/workflows/{trn}/execute" },
  startExecution: { method: "POST", path: "/api/v1/workflows/{name}/executions" },
  listExecutions: { method: "GET", path: "/api/v1/executions" },
  getExecution: { method: "GET", path: "/api/v1/executions/{id}" },
  getExecutionHistory: { method: "GET", path: "/api/v1/executions/{id}/history" },
  cancelExecution: { method: "POST", path: "/api/v1/executions/{id}/cancel" },
  pauseExecution: { method: "POST", path: "/api/v1/executions/{id}/pause" },
  resumeExecution: { method: "POST", path: "/api/v1/executions/{id}/resume" },
  retryExecution: { method: "POST", path: "/api/v1/executions/{id}/retry" },
  signalExecution: { method: "POST", path: "/api/v1/executions/{id}/signals/{name}" },
  addSteps: { method: "POST", path: "/api/v1/executions/{id}/steps" },
  skipStep: { method: "POST", path: "/api/v1/executions/{id}/steps/{stepId}/skip" },
  supplyOutput: { method: "POST", path: "/api/v1/executions/{id}/steps/{stepId}/supply" },
  setContext: { method: "PATCH", path: "/api/v1/executions/{id}/context" },
  listTasks: { method: "GET", path: "/api/v1/tasks" },
  getTask: { method: "GET", path: "/api/v1/tasks/{id}" },
  resolveTask: { method: "POST", path: "/api/v1/tasks/{id}/resolve" },
  receiveSlackInteraction: { method: "POST", path: "/api/v1/slack/interactions" },
  listSchedules: { method: "GET", path: "/api/v1/schedules" },
  createSchedule: { method: "POST", path: "/api/v1/schedules" },
  getSchedule: { method: "GET", path: "/api/v1/schedules/{id}" },
  changeSchedule: { method: "PATCH", path: "/api/v1/schedules/{id}" },
  deleteSchedule: { method: "DELETE", path: "/api/v1/schedules/{id}" },
  pauseSchedule: { method: "POST", path: "/api/v1/schedules/{id}/pause" },
  resumeSchedule: { method: "POST", path: "/api/v1/schedules/{id}/resume" },
  receiveEvent: { method: "POST", path: "/api/v1/stepflow/events" },
  listReceivedEvents: { method: "GET", path: "/api/v1/stepflow/events" },
  receiveEvents: { method: "POST", path: "/api/v1/stepflow/events/batch" },
  receiveWebhook: { method: "POST", path: "/api/v1/webhooks/{tenant}/{workflow}" },
  listEvents: { method: "GET", path: "/api/v1/events" },
  streamEvents: { method: "GET", path: "/api/v1/events/stream", raw: true },
  createSubscription: { method: "POST", path: "/api/v1/subscriptions" },
  listSubscriptions: { method: "GET", path: "/api/v1/subscriptions" },
  getSubscription: { method: "GET", path: "/api/v1/subscriptions/{id}" },
  changeSubscription: { method: "PATCH", path: "/api/v1/subscriptions/{id}" },
  deleteSubscription: { method: "DELETE", path: "/api/v1/subscriptions/{id}" },
  pauseSubscription: { method: "POST", path: "/api/v1/subscriptions/{id}/pause" },
  resumeSubscription: { method: "POST", path: "/api/v1/subscriptions/{id}/resume" },
  rotateSubscriptionSecret: { method: "POST", path: "/api/v1/subscriptions/{id}/rotate" },
  replaySubscription: { method: "POST", path: "/api/v1/subscriptions/{id}/replay" },
  listDeliveries: { method: "GET", path: "/api/v1/deliveries" },
  redriveDeliveries: { method: "POST", path: "/api/v1/deliveries/redrive" },
  getDelivery: { method: "GET", path: "/api/v1/deliveries/{id}" },
  redriveDelivery: { method: "POST", path: "/api/v1/deliveries/{id}/redrive" },
  registerCodeWorkflow: { method: "POST", path: "/api/v1/code-workflows" },
  listWorkers: { method: "GET", path: "/api/v1/workers" },
  pollWorker: { method: "POST", path: "/api/v1/workers/{id}/poll" },
  checkpointWorker: { method: "POST", path: "/api/v1/workers/{id}/checkpoints" },
  removeWorker: { method: "DELETE", path: "/api/v1/workers/{id}" },
  getWorkflowDiagram: { method: "GET", path: "/api/v1/workflows/{name}/diagram", raw: true },
  getExecutionDiagram: { method: "GET", path: "/api/v1/executions/{id}/diagram", raw: true },
  listAudit: { method: "GET", path: "/api/v1/audit" },
  listOutbox: { method: "GET", path: "/api/v1/outbox" },
  redriveOutbox: { method: "POST", path: "/api/v1/outbox/redrive" },
  getOutboxDelivery: { method: "GET", path: "/api/v1/outbox/{id}" },
  redriveOutboxDelivery: { method: "POST", path: "/api/v1/outbox/{id}/redrive" },
  getCorrelation: { method: "GET", path: "/api/v1/correlations/{id}" },
  getOverview: { method: "GET", path: "/api/v1/overview" },
} as const;
