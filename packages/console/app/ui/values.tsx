import type { VNode } from "preact";
import type { Section } from "../../contract.ts";
import { duration, relative, shortIds, words } from "../lib/format.ts";
import { href } from "../lib/router.ts";
import { store, useStore } from "../lib/store.ts";
import { Icon } from "./icon.tsx";
import { toast } from "./toast.tsx";

const TONES = {
  ok: ["completed", "succeeded", "delivered", "resolved", "active", "enabled"],
  failed: ["failed", "dead", "timed out", "open"],
  active: ["running"],
  waiting: ["waiting", "pending", "retrying", "paused", "expired"],
};

export function toneOf(status: string): string {
  return Object.entries(TONES).find(([, all]) => all.includes(words(status)))?.[0] ?? "neutral";
}

export function Status({ of, tone = toneOf(of) }: { of: string; tone?: string }): VNode {
  return <span class={`status tone-${tone}`}>{words(of)}</span>;
}

export const clock = store(Date.now());
setInterval(() => document.hidden || clock.set(Date.now()), 1000);

export function Time({ at }: { at: string | null | undefined }): VNode {
  useStore(clock);
  if (!at) return <None />;
  return (
    <time dateTime={at} title={at}>
      {relative(Date.parse(at), Date.now())}
    </time>
  );
}

/** In the browser's time zone, which it names. */
export function ExactTime({ at }: { at: string }): VNode {
  const text = new Date(at).toLocaleString(undefined, {
    dateStyle: "medium",
    timeStyle: "long",
    hour12: false,
  });
  return (
    <span>
      {text}{" "}
      <span class="muted">
        · <Time at={at} />
      </span>
    </span>
  );
}

/** Counts on while there is no end. */
export function Elapsed({ from, to }: { from: string | null; to: string | null }): VNode {
  useStore(clock);
  if (!from) return <None />;
  const ms = (to ? Date.parse(to) : Date.now()) - Date.parse(from);
  return <span class={to ? "number" : "number muted"}>{duration(to ? ms : ms - (ms % 1000))}</span>;
}

export function None(): VNode {
  return <span class="muted">–</span>;
}

export function IdLink({ to, id }: { to: Section; id: string }): VNode {
  return (
    <a class="id" href={href(to, id)} title={id}>
      {shortIds(id)}
    </a>
  );
}

/** In full, to be copied. */
export function Id({ value, to }: { value: string; to?: Section }): VNode {
  return (
    <span class="copyable">
      <code>{to ? <a href={href(to, value)}>{value}</a> : value}</code>
      <Copy text={() => value} what={value} />
    </span>
  );
}

export function Copy({ text, what }: { text(): string; what: string }): VNode {
  const copy = async (): Promise<void> => {
    // Pages that came over plain HTTP have only the older way.
    if (navigator.clipboard) return navigator.clipboard.writeText(text());
    const fill = (event: ClipboardEvent): void => {
      event.clipboardData?.setData("text/plain", text());
      event.preventDefault();
    };
    document.addEventListener("copy", fill, { once: true });
    if (!document.execCommand("copy")) throw new Error("refused");
  };
  const onClick = (): Promise<void> =>
    copy().then(
      () => toast("Copied"),
      () => toast("The browser refused to copy. Select the text instead.", "failed"),
    );
  return (
    <button type="button" class="quiet square" aria-label={`Copy ${what}`} title="Copy" onClick={onClick}>
      <Icon name="copy" />
    </button>
  );
}
