import { Type } from "@sinclair/typebox";

export const MiB = 1024 * 1024;
export const closed = { additionalProperties: false };

export const Text = Type.String({ minLength: 1 });
export const Texts = Type.Array(Text);
export const Url = Type.String({ format: "http-url" });
export const Secret = Type.String({ pattern: "^[!-~]+$", hint: "Use printable ASCII with no spaces." });

/** Resolved by the executor at each use, and redacted from whatever comes back. */
export const Credential = Type.String({
  minLength: 1,
  description: "May hold ${{ secrets.NAME }} or ${{ env.NAME }}.",
});
