import {
  type CommandEnvelope,
  describeThrown,
  effectKeyOf,
  inputOf,
  type Json,
  stringifyJson,
} from "@waybill/protocol";
import {
  type Destination,
  eventRetry,
  fromJsonColumn,
  isStoreUnavailable,
  MAX_REPLY_BYTES,
  type Message,
  Undeliverable,
} from "@waybill/runtime";
import { JOB_REQUEST_TIMEOUT_MS } from "../actions/external.ts";
import { effectHeaders } from "../actions/http/actions.ts";
import { isExpected, sendRequest, statusFailure } from "../actions/http/send.ts";
import type { RequestSpec } from "../actions/http/spec.ts";
import { acceptInput } from "../actions/input.ts";
import type { ExecutorContext } from "../context.ts";
import type { Run } from "../runs/run.ts";
import { Secrets } from "../secrets/run-secrets.ts";

export const JOB = "job:";

/** The body of a `cancel` delivery. The request is built when it is sent, so that no secret is stored. */
interface Cancellation {
  command: Pick<CommandEnvelope, "target" | "parameters">;
  checkpoint: Json;
  effectKey: string;
}

/** The message that tells a run's external job to stop, if it has a way to be told. */
export function cancellationOf(
  { catalogue }: ExecutorContext,
  { command, checkpoint }: Run,
): Pick<Message, "destination" | "body"> | undefined {
  const action = catalogue.find(command.target);
  if (!action?.external) return undefined;
  let origin = "unknown";
  try {
    const request = action.external.cancelRequest(
      acceptInput(action, inputOf(command)).value,
      checkpoint,
      {},
    );
    if (!request) return undefined;
    origin = new URL(request.url).origin;
  } catch {
    // Its address is a secret, or was never learnt. Sending will tell which.
  }
  const { target, parameters } = command;
  const cancellation: Cancellation = {
    command: { target, parameters },
    checkpoint,
    effectKey: `${effectKeyOf(command)}:cancel`,
  };
  return { destination: JOB + origin, body: stringifyJson(cancellation) };
}

export function jobDestination(context: ExecutorContext): Destination {
  const { settings, catalogue, http } = context;

  async function send({ body, tenant }: Message, traceparent: string, secrets: Secrets): Promise<void> {
    const { command, checkpoint, effectKey } = fromJsonColumn<Cancellation>(body);
    const action = catalogue.find(command.target);
    const input = await secrets.inputFor(command, action);
    let request: RequestSpec | undefined;
    try {
      request = action?.external?.cancelRequest(acceptInput(action, input).value, checkpoint, secrets.values);
    } catch (error) {
      throw new Undeliverable(
        `The job cannot be told to stop, because its address is not known: ${describeThrown(error)}`,
      );
    }
    if (!request)
      throw new Undeliverable(`The tenant "${tenant}" no longer has an action that can stop this job`);

    const limits = { timeoutMs: JOB_REQUEST_TIMEOUT_MS, maxResponseBytes: MAX_REPLY_BYTES };
    const response = await sendRequest(request, {
      http,
      headers: effectHeaders(effectKey, traceparent),
      ...limits,
    });
    // A job that is gone needs no stopping.
    const gone = response.status === 404 || response.status === 410;
    if (!gone && !isExpected(request, response.status)) throw statusFailure(request, response);
  }

  return {
    concurrency: settings.outboxConcurrency,
    retry: eventRetry(settings),
    async send(message, traceparent) {
      const secrets = new Secrets(context, message.tenant);
      await send(message, traceparent, secrets).catch((error: unknown) => {
        if (isStoreUnavailable(error)) throw error;
        const text = String(secrets.redactor.message(describeThrown(error)));
        throw error instanceof Undeliverable ? new Undeliverable(text) : new Error(text);
      });
    },
  };
}
