import { stringifyJson } from "@waybill/protocol";
import type { ComponentChild, VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { count } from "../lib/format.ts";
import { Copy } from "./values.tsx";

/** More than this is shown only when asked for, and then without colours. */
const SHOWN_CHARACTERS = 20_000;
const TOKEN = /("(?:[^"\\]|\\.)*")(:)?|-?\d[\d.eE+-]*|true|false|null/g;

/** Nothing at all for a value that is absent or null. */
export function Payload({ label, value }: { label: string; value: unknown }): VNode | null {
  const text = useMemo(() => stringifyJson(value, 2), [value]);
  return value === null || value === undefined ? null : <Code label={label} text={text} isJson />;
}

export function Code({ label, text, isJson }: { label: string; text: string; isJson?: boolean }): VNode {
  const [isWhole, setWhole] = useState(false);
  const content = useMemo(() => {
    const start = text.slice(0, SHOWN_CHARACTERS);
    return isWhole ? text : isJson ? coloured(start) : start;
  }, [text, isWhole, isJson]);
  return (
    <figure class="payload" aria-label={label}>
      <figcaption>
        {label}
        <Copy text={() => text} what={label.toLowerCase()} />
      </figcaption>
      <pre>{content}</pre>
      {!isWhole && text.length > SHOWN_CHARACTERS && (
        <button type="button" class="quiet" onClick={() => setWhole(true)}>
          Show all {count(text.length)} characters
        </button>
      )}
    </figure>
  );
}

function coloured(text: string): ComponentChild[] {
  const parts: ComponentChild[] = [];
  let end = 0;
  for (const { 0: token, 1: quoted, 2: colon, index } of text.matchAll(TOKEN)) {
    const kind = colon ? "key" : quoted ? "string" : "literal";
    parts.push(text.slice(end, index), <span class={`json-${kind}`}>{token}</span>);
    end = index + token.length;
  }
  return [...parts, text.slice(end)];
}
