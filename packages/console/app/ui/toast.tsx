import type { VNode } from "preact";
import { store, useStore } from "../lib/store.ts";

const shown = store<{ text: string; tone: "ok" | "failed" } | undefined>(undefined);
let timer: number | undefined;

export function toast(text: string, tone: "ok" | "failed" = "ok"): void {
  shown.set({ text, tone });
  clearTimeout(timer);
  timer = setTimeout(() => shown.set(undefined), tone === "ok" ? 3000 : 10_000);
}

export function Toasts(): VNode {
  const now = useStore(shown);
  return (
    <div class="toasts" role="status">
      {now && <p class={`toast tone-${now.tone}`}>{now.text}</p>}
    </div>
  );
}
