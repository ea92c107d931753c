import type { ComponentChildren, VNode } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Refusal } from "../lib/api.ts";
import { can } from "../lib/session.ts";
import { toast } from "../ui/toast.tsx";
import { Form, type FormProps } from "./form.tsx";

interface ButtonProps {
  label: string;
  scope: string;
  /** Said once it has worked. */
  done: string;
  primary?: boolean;
}

function guarded(scope: string): { disabled?: boolean; title?: string } {
  return can(scope) ? {} : { disabled: true, title: `This needs a token with the scope "${scope}".` };
}

/** For what is harmless, or easily undone. */
export function Act({ label, scope, done, primary, run }: ButtonProps & { run(): Promise<unknown> }): VNode {
  const [isBusy, setBusy] = useState(false);
  async function act(): Promise<void> {
    if (isBusy) return;
    setBusy(true);
    await run().then(
      () => toast(done),
      (thrown) => toast(Refusal.from(thrown).message, "failed"),
    );
    setBusy(false);
  }
  return (
    <button
      type="button"
      class={primary ? "primary" : ""}
      aria-busy={isBusy}
      onClick={act}
      {...guarded(scope)}
    >
      {label}
    </button>
  );
}

type AskProps = ButtonProps &
  Pick<FormProps, "submit" | "danger" | "onSubmit" | "children"> & { title: string };

/** A button that asks first, in a dialog. */
export function Ask({ label, title, scope, done, primary, onSubmit, ...form }: AskProps): VNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button
        type="button"
        class={primary ? "primary" : ""}
        onClick={() => setOpen(true)}
        {...guarded(scope)}
      >
        {label}
      </button>
      {isOpen && (
        <Dialog title={title} onClose={() => setOpen(false)}>
          {(close) => (
            <Form
              {...form}
              beside={
                <button type="button" onClick={close}>
                  Go back
                </button>
              }
              onSubmit={async (entered) => {
                await onSubmit(entered);
                close();
                toast(done);
              }}
            />
          )}
        </Dialog>
      )}
    </>
  );
}

interface DialogProps {
  title: string;
  onClose(): void;
  children(close: () => void): ComponentChildren;
}

/** The browser keeps the focus inside, closes it on Escape, and gives the focus back. */
export function Dialog({ title, onClose, children }: DialogProps): VNode {
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => element.current?.showModal(), []);
  return (
    <dialog ref={element} aria-labelledby={id} onClose={onClose}>
      <h2 id={id}>{title}</h2>
      {children(() => element.current?.close())}
    </dialog>
  );
}
