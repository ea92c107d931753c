import { Type } from "@sinclair/typebox";
import { type Action, type ActionContext, Catalogue } from "@waybill/executor";
import {
  actionName,
  approximate,
  describeThrown,
  FailureError,
  type Json,
  parseTrn,
} from "@waybill/protocol";
import type { Settings } from "@waybill/runtime";
import type { Client } from "../client/client.ts";
import { failureOf } from "../worker/failures.ts";
import { storable, UNLIMITED } from "../workflows/storable.ts";
import { TestError } from "./errors.ts";
import { delayed, type Mock, type MockFunction } from "./mocks.ts";
import type { Stage } from "./stage.ts";

/** The built-in actions that touch nothing outside. Any new one has to be mocked until it is named here. */
const PURE =
  /^(core\.(echo|fail|log)|event\.emit|json\.jq|assert\.(contains|equals|matches|schema|truthy)|crypto\.(decode|encode|hash|hmac|uuid))$/;

const STAND_INS = new Map<string, MockFunction>([
  ["core.sleep", (input: { ms: number }, context) => delayed(input.ms, input)(input, context)],
  // The engine sends it for a task, so the workflow's author has no reason to expect it.
  ["task.notify", ({ to }: { to: string }) => ({ via: to.includes("@") ? "mail" : "slack", to })],
]);

/** Every action keeps its input's schema, and loses its way to the outside. */
export async function mockedCatalogue(
  settings: Settings,
  stage: Stage,
  api: () => Client,
): Promise<Catalogue> {
  const catalogue = await Catalogue.load(settings);
  const findReal = catalogue.find.bind(catalogue);

  async function perform(name: string, input: Json, context: ActionContext, real?: Action): Promise<Json> {
    const { labels } = await api().getRun({ runId: context.runId });
    const call = {
      kind: "action" as const,
      name,
      input: approximate(input),
      executionId: String(labels?.executionId ?? ""),
      stepId: String(labels?.stepId ?? ""),
      attempt: Number(labels?.attempt ?? 1),
    };
    const forReal = real?.version === 1 && PURE.test(name) ? () => real.run(input, context) : undefined;
    const given = stage.mockOf("action", name);
    const mock: Mock = given !== undefined ? given : (STAND_INS.get(name) ?? forReal ?? refusal(stage));
    try {
      const result = await stage.perform(call, mock, context.signal);
      return storable(result, `The result of the mock of ${name}`, UNLIMITED);
    } catch (thrown) {
      throw asActionFailure(thrown);
    }
  }

  catalogue.find = (target) => {
    const real = findReal(target);
    const trn = parseTrn(target);
    const name = real?.name ?? (trn && actionName(trn));
    if (!name || (!real && stage.mockOf("action", name) === undefined)) return undefined;
    return {
      name,
      version: real?.version ?? 1,
      description: "",
      idempotent: true,
      input: real?.input ?? Type.Unknown(),
      output: Type.Unknown(),
      accept: real?.accept,
      prompts: real?.prompts,
      // One that is off would refuse every input, for the settings that it lacks.
      check: real?.disabled ? undefined : real?.check,
      run: (input, context) => perform(name, input as Json, context, real),
    };
  };
  return catalogue;
}

function refusal(stage: Stage): MockFunction {
  return (_input, { name, stepId }) => {
    const others = stage.mocked("action");
    const message =
      `The step "${stepId}" calls ${name}, which is not mocked, and a test reaches nothing outside. ` +
      `Add actions: { "${name}": … }.${others.length > 0 ? ` Mocked so far: ${others.join(", ")}.` : ""}`;
    stage.faults.push(new TestError("NOT_MOCKED", message));
    throw new FailureError({ code: "NOT_MOCKED", message, retryable: false });
  };
}

/** An error that says whether it is retryable keeps its code. The executor deals with any other. */
function asActionFailure(thrown: unknown): unknown {
  if (!(thrown instanceof Error && "retryable" in thrown)) return thrown;
  const { retryable, details } = failureOf(thrown);
  const code = String(Reflect.get(thrown, "code") ?? "ACTION_FAILED");
  const message = describeThrown(thrown);
  return new FailureError({ code, message, retryable, ...(details === undefined ? {} : { details }) });
}
