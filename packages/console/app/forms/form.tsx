import { type Json, parseJson } from "@waybill/protocol";
import {
  type ComponentChild,
  type ComponentChildren,
  createContext,
  type TargetedSubmitEvent,
  type VNode,
} from "preact";
import { useContext, useEffect, useId, useRef, useState } from "preact/hooks";
import { type FieldError, Refusal } from "../lib/api.ts";
import { capitalised } from "../lib/format.ts";
import { can } from "../lib/session.ts";
import { Notice } from "../ui/layout.tsx";

const Errors = createContext<FieldError[]>([]);

export interface Entered {
  /** Absent if it was left empty. */
  text(name: string): string | undefined;
  json(name: string): Json | undefined;
}

export interface FormProps {
  submit: string;
  /** What the operation needs. Without it the form says so, and cannot be sent. */
  scope?: string;
  danger?: boolean;
  onSubmit(entered: Entered): Promise<unknown>;
  beside?: ComponentChild;
  children?: ComponentChildren;
}

/** The server is the judge of what is entered. Its refusal is shown here, and each of its errors at its field. */
export function Form({ submit, scope, danger, onSubmit, beside, children }: FormProps): VNode {
  const [refusal, setRefusal] = useState<Refusal>();
  const [isBusy, setBusy] = useState(false);
  const element = useRef<HTMLFormElement>(null);
  const isAllowed = !scope || can(scope);
  useEffect(() => element.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus(), [refusal]);

  async function send(event: TargetedSubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    if (isBusy) return;
    setBusy(true);
    try {
      await onSubmit(enteredIn(new FormData(event.currentTarget)));
      setRefusal(undefined);
    } catch (thrown) {
      setRefusal(Refusal.from(thrown));
    }
    setBusy(false);
  }

  return (
    <form class="form" ref={element} onSubmit={send} aria-busy={isBusy}>
      <Errors.Provider value={refusal?.errors ?? []}>{children}</Errors.Provider>
      {refusal && <Notice tone="failed">{refusal.message}</Notice>}
      {!isAllowed && <Notice>This needs a token with the scope "{scope}".</Notice>}
      <div class="buttons">
        {beside}
        <button type="submit" class={danger ? "danger" : "primary"} disabled={!isAllowed}>
          {submit}
        </button>
      </div>
    </form>
  );
}

function enteredIn(data: FormData): Entered {
  const text = (name: string): string | undefined => String(data.get(name) ?? "").trim() || undefined;
  return {
    text,
    json(name) {
      const written = text(name);
      try {
        return written === undefined ? undefined : parseJson(written);
      } catch (error) {
        const message = `is not JSON: ${Refusal.from(error).message}`;
        throw new Refusal("MALFORMED", `The ${name} ${message}`, [{ path: `/${name}`, message }]);
      }
    },
  };
}

export interface Control {
  id: string;
  "aria-invalid": boolean;
  "aria-describedby": string;
}

interface FieldProps {
  label: string;
  /** Where its value is in the request, as a JSON Pointer. */
  path: string;
  help?: string;
  isRequired?: boolean;
  children(control: Control): ComponentChild;
}

export function Field({ label, path, help, isRequired, children }: FieldProps): VNode {
  const id = useId();
  const errors = useContext(Errors).filter((error) => `${error.path}/`.startsWith(`${path}/`));
  return (
    <div class="field">
      <div class="label">
        <label for={id}>{label}</label>
        {isRequired && <span class="muted">required</span>}
      </div>
      {children({ id, "aria-invalid": errors.length > 0, "aria-describedby": `${id}-about` })}
      <div id={`${id}-about`} class="about">
        {help && <p class="muted">{help}</p>}
        {errors.map(({ path: at, message, hint }) => (
          <p key={at + message} class="wrong">
            {capitalised(`${at.slice(path.length + 1)} ${message}`.trim())}. {hint}
          </p>
        ))}
      </div>
    </div>
  );
}

interface InputProps {
  label: string;
  name: string;
  help?: string;
  initial?: string | null;
  placeholder?: string;
  isRequired?: boolean;
  options?: readonly string[];
}

export function Input({ label, name, help, initial, placeholder, isRequired, options }: InputProps): VNode {
  // A live update must not undo what has been typed.
  const [value, setValue] = useState(initial ?? options?.[0] ?? "");
  return (
    <Field label={label} path={`/${name}`} help={help} isRequired={isRequired}>
      {(control) =>
        options ? (
          <select
            {...control}
            name={name}
            value={value}
            onInput={(event) => setValue(event.currentTarget.value)}
          >
            {options.map((option) => (
              <option key={option}>{option}</option>
            ))}
          </select>
        ) : (
          <input
            {...{ ...control, name, value, placeholder }}
            required={isRequired}
            autocomplete="off"
            onInput={(event) => setValue(event.currentTarget.value)}
          />
        )
      }
    </Field>
  );
}

export function Check({ name, label }: { name: string; label: string }): VNode {
  return (
    <label class="check">
      <input type="checkbox" name={name} /> {label}
    </label>
  );
}
