import { Type } from "@sinclair/typebox";

export const MiB = 1024 * 1024;

export const Text = Type.String({ minLength: 1 });
export const Texts = Type.Array(Text);
export const Url = Type.String({ format: "http-url" });
export const Secret = Type.String({
  pattern: "^(?!.*\\$\\{\\{)[!-~]+$",
  hint: "Give the value itself, in printable ASCII with no spaces. It takes no placeholder: set its WAYBILL_ variable instead.",
});

/** Resolved by the executor at each use, and redacted from whatever comes back. */
export const Credential = Type.String({
  minLength: 1,
  description: "May hold ${{ secrets.NAME }} or ${{ env.NAME }}.",
});
