import {
  FailureError,
  failure,
  isJsonObject,
  type Json,
  type JsonObject,
  Problem,
  secretPlaceholder,
} from "@waybill/protocol";
import {
  BadExpression,
  compileTemplate,
  computedSql,
  expressionLanguage,
  promptNames,
  type Settings,
  StartupError,
  type Template,
} from "@waybill/runtime";
import { type Action, Parked, type RunSecrets } from "../action.ts";
import { acceptInput } from "../input.ts";
import { userSchemas } from "./schemas.ts";

type Preset = Settings["actions"][number];

const IN_WITH = expressionLanguage(["input", "secrets"]);
const IN_RESULT = expressionLanguage(["input", "result"]);

/** An action that is another with its input filled in. It works even if that other is off for callers. */
export function presetOf(preset: Preset, base: Action): Action {
  const name = preset.name.replaceAll("/", ".");
  const { checked, accept, ...schemas } = userSchemas(name, preset.input, preset.output);
  const own = new Set<string>();
  const fill = template(name, "with", preset.with === undefined ? "${{ input }}" : preset.with, IN_WITH, own);
  const shape = template(
    name,
    "result",
    preset.result === undefined ? "${{ result }}" : preset.result,
    IN_RESULT,
    own,
  );
  if (base.external && (preset.result !== undefined || preset.output)) {
    throw new StartupError(
      `The action ${name} cannot have a result or an output: its job reports the result itself.`,
    );
  }

  const injection = computedSql(base.name, preset.with ?? null);
  if (injection)
    throw new StartupError(
      `In the action ${name}, with${injection.path} ${injection.message}.\n  hint: ${injection.hint}`,
    );

  /** A model's `tier` goes past the preset's own schema and text, so that `escalateTier` can climb. */
  const withoutTier = (input: Json): [own: Json, tier: JsonObject] => {
    if (!base.prompts || !isJsonObject(input) || input.tier === undefined) return [input, {}];
    const { tier, ...rest } = input;
    return [rest, { tier }];
  };
  const placeholders: JsonObject =
    base.name.startsWith("llm.") && isJsonObject(preset.with)
      ? { placeholders: promptNames(preset.with) }
      : {};

  /** Before a run has read its secrets, their placeholders do. */
  const unread = Object.fromEntries([...own].map((secret) => [secret, secretPlaceholder(secret)]));
  const inner = (input: unknown, secrets: RunSecrets["values"] = {}): ReturnType<typeof acceptInput> => {
    const [ownInput, tier] = withoutTier(input as Json);
    const filled = fill({ input: ownInput, secrets: { ...unread, ...secrets } });
    return acceptInput(base, isJsonObject(filled) ? { ...placeholders, ...filled, ...tier } : filled);
  };
  const { external } = base;

  return {
    ...schemas,
    name,
    version: preset.version ?? 1,
    description: preset.description ?? `A preset of ${base.name}.`,
    idempotent: preset.idempotent ?? base.idempotent,
    scopes: preset.scopes,
    secrets: [...own, ...(base.secrets ?? [])],
    prompts: base.prompts,
    accept(input) {
      const [ownInput, tier] = withoutTier(input);
      const { value, errors } = accept(ownInput);
      return { value: isJsonObject(value) ? { ...value, ...tier } : value, errors };
    },
    check(input) {
      try {
        inner(input);
        return [];
      } catch (error) {
        if (!(error instanceof FailureError)) throw error;
        return [{ path: "", message: `does not give the preset what it needs. ${error.message}` }];
      }
    },
    destination(input, secrets) {
      const { value, errors } = inner(input, secrets);
      return errors.length === 0 ? base.destination?.(value, secrets) : undefined;
    },
    external: external && {
      heartbeatTimeoutMs: (input) => external.heartbeatTimeoutMs(inner(input).value),
      needsRun: (input) => external.needsRun(inner(input).value),
      cancelRequest: (input, checkpoint, secrets) =>
        external.cancelRequest(inner(input, secrets).value, checkpoint, secrets),
    },
    async run(input, context) {
      const { value, errors } = inner(input, context.secrets.values);
      if (errors.length > 0) {
        throw new FailureError(
          failure(
            "INVALID_INPUT",
            `The preset gives ${base.name} a wrong input: ${Problem.ofFields("INVALID_INPUT", errors).message}`,
          ),
        );
      }
      const result = await base.run(value, context);
      return result instanceof Parked ? result : checked(shape({ input: input as Json, result }));
    },
  };
}

/** Adds the secrets that it names to `secrets`. */
function template(
  name: string,
  key: string,
  value: Json,
  language: typeof IN_WITH,
  secrets: Set<string>,
): Template {
  const refuse = ({ message, hint }: BadExpression, path: string): never => {
    throw new StartupError(`In the action ${name}, ${path.slice(1)} ${message}.\n  hint: ${hint}`);
  };
  return compileTemplate(value, `/${key}`, {
    refuse,
    compile(source, path) {
      try {
        const expression = language(source);
        for (const [variable, secret] of expression.references) {
          if (variable !== "secrets") continue;
          // Otherwise an input could choose which secret is read.
          if (secret === undefined)
            throw new BadExpression("must name the secret that it reads", "Write secrets.NAME.");
          secrets.add(secret);
        }
        return expression;
      } catch (error) {
        if (error instanceof BadExpression) return refuse(error, path);
        throw error;
      }
    },
  });
}
