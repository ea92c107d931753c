import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { Field, Form } from "./forms/form.tsx";
import { signIn, signOut } from "./lib/api.ts";
import { Logo } from "./shell.tsx";

/** Shown in place of any page, so that a shared link still leads where it should. */
export function SignIn(): VNode {
  useEffect(() => {
    document.title = "Sign in · Waybill";
    document.querySelector("input")?.focus();
  }, []);
  return (
    <main class="sign-in">
      <Logo />
      <div class="card padded">
        <h1>Sign in</h1>
        <Form
          submit="Sign in"
          onSubmit={async ({ text }) => {
            // A session that has ended may have left its cookie.
            await signOut();
            await signIn(text("token") ?? "");
          }}
        >
          <Field label="Token" path="/token">
            {(control) => (
              <input {...control} name="token" type="password" autocomplete="current-password" required />
            )}
          </Field>
        </Form>
      </div>
      <p class="muted">
        Use the server's <code>WAYBILL_TOKEN</code>, or a token from <code>waybill token create</code>.
      </p>
    </main>
  );
}
