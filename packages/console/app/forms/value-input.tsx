import { asText, isJsonObject, type JsonObject, parseJson, stringifyJson } from "@waybill/protocol";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Control, Field } from "./form.tsx";
import { assemble, type Slot, slotsOf, type Texts, textOf } from "./schema.ts";

interface ValueInputProps {
  label: string;
  /** The form reads the value, as JSON, under this name. */
  name: string;
  schema?: unknown;
  initial?: unknown;
  help?: string;
}

type Draft = { as: "fields"; base: JsonObject; typed: Texts } | { as: "json"; text: string };

/** A JSON value, entered in fields that are drawn from its schema, or written out. */
export function ValueInput({ label, name, schema, initial, help }: ValueInputProps): VNode {
  const slots = slotsOf(schema);
  const [draft, setDraft] = useState<Draft>(() => {
    const text = initial === undefined || initial === null ? "" : stringifyJson(initial, 2);
    return (slots.length > 0 && asFields(text)) || { as: "json", text };
  });
  const text = draft.as === "json" ? draft.text : stringifyJson(assemble(slots, draft.base, draft.typed), 2);
  const other: Draft | undefined = draft.as === "json" ? asFields(text) : { as: "json", text };

  return (
    <div class="value-input">
      {draft.as === "json" ? (
        <Field label={`${label} (JSON)`} path={`/${name}`} help={help}>
          {(control) => (
            <textarea
              {...{ ...control, name }}
              class="code"
              rows={Math.min(14, Math.max(3, text.split("\n").length))}
              spellcheck={false}
              value={text}
              onInput={({ currentTarget }) => setDraft({ as: "json", text: currentTarget.value })}
            />
          )}
        </Field>
      ) : (
        <>
          <input type="hidden" name={name} value={text} />
          {slots.map((slot) => (
            <Field
              key={slot.pointer}
              label={slot.label}
              path={`/${name}${slot.pointer}`}
              help={[slot.help, HELP[slot.kind]].filter(Boolean).join(" ")}
              isRequired={slot.isRequired && slot.kind !== "check"}
            >
              {(control) =>
                controlFor(slot, control, draft.typed[slot.pointer] ?? textOf(slot, draft.base), (value) =>
                  setDraft((now) =>
                    now.as === "fields" ? { ...now, typed: { ...now.typed, [slot.pointer]: value } } : now,
                  ),
                )
              }
            </Field>
          ))}
        </>
      )}
      {slots.length > 0 && (
        <button type="button" class="link" disabled={!other} onClick={() => other && setDraft(other)}>
          {draft.as === "json" ? "Edit as a form" : "Edit as JSON"}
        </button>
      )}
    </div>
  );
}

const HELP: Partial<Record<Slot["kind"], string>> = { lines: "One on each line.", json: "As JSON." };

function asFields(text: string): Draft | undefined {
  const base = text.trim() === "" ? {} : parsed(text);
  return isJsonObject(base) ? { as: "fields", base, typed: {} } : undefined;
}

function parsed(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

function controlFor(
  { kind, options }: Slot,
  control: Control,
  value: string,
  set: (text: string) => void,
): VNode {
  const onInput = ({
    currentTarget,
  }: {
    currentTarget: Pick<HTMLInputElement, "value" | "setCustomValidity">;
  }): void => {
    const text = currentTarget.value;
    // Where any value will do, the server would take broken JSON for a string.
    const isBroken = kind === "json" && text !== "" && parsed(text) === undefined;
    currentTarget.setCustomValidity(isBroken ? "This is not JSON. Text needs double quotes." : "");
    set(text);
  };
  const props = { ...control, value, onInput };
  switch (kind) {
    case "check":
      return (
        <input
          {...control}
          type="checkbox"
          checked={value === "true"}
          onInput={({ currentTarget }) => set(String(currentTarget.checked))}
        />
      );
    case "choice":
      return (
        <select {...props}>
          <option value="" />
          {options.map((option) => (
            <option key={stringifyJson(option)} value={stringifyJson(option)}>
              {asText(option)}
            </option>
          ))}
        </select>
      );
    // A number input would round a long one.
    case "number":
    case "text":
      return <input {...props} autocomplete="off" />;
    default:
      return (
        <textarea {...props} rows={3} class={kind === "json" ? "code" : ""} spellcheck={kind === "prose"} />
      );
  }
}
