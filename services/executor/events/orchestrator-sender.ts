import { EVENT_BATCH_PATH, EVENTS_PATH } from "@waybill/protocol";
import {
  acceptedStatus,
  Batcher,
  type Destination,
  eventPoster,
  type HttpResponse,
  isSuccess,
  type Message,
  refusesEach,
} from "@waybill/runtime";
import type { ExecutorContext } from "../context.ts";

interface Sending {
  message: Message;
  traceparent: string;
}

/** Posts events to an orchestrator in another process. */
export function orchestratorSender(
  { settings, http, clock }: ExecutorContext,
  baseUrl: string,
): Destination["send"] {
  const poster = (path: string): ReturnType<typeof eventPoster> =>
    eventPoster(baseUrl.replace(/\/+$/, "") + path, settings.token, settings, http);
  const postEvent = poster(EVENTS_PATH);
  const postCopy = poster(`${EVENTS_PATH}?copy=true`);
  const postBatch = poster(EVENT_BATCH_PATH);

  const batcher: Batcher<Sending, HttpResponse> = new Batcher(clock, {
    async alone({ message: { kind, body }, traceparent }) {
      const response = await (kind === "copy" ? postCopy : postEvent)(body, traceparent);
      batcher.hear(response);
      return response;
    },
    async together(batch) {
      const response = await postBatch(`{"events":[${batch.map(itemOf).join(",")}]}`);
      const answersEach = refusesEach(response.status) || receiptsIn(response) === batch.length;
      return answersEach ? batch.map(() => response) : [];
    },
  });
  return async (message, traceparent) =>
    acceptedStatus(await batcher.send({ message, traceparent }, message.body.length));
}

/** Put together as text, so that the envelope keeps its bytes. */
function itemOf({ message: { kind, body }, traceparent }: Sending): string {
  return `{"copy":${kind === "copy"},"traceparent":${JSON.stringify(traceparent)},"event":${body}}`;
}

/** A proxy may answer 200 to a path that it does not know. */
function receiptsIn(response: HttpResponse): number | undefined {
  try {
    return isSuccess(response) ? JSON.parse(response.body.toString()).receipts.length : undefined;
  } catch {
    return undefined;
  }
}
