import type { ComponentChild, ComponentChildren, VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { Section } from "../../contract.ts";
import type { Refusal } from "../lib/api.ts";
import { capitalised } from "../lib/format.ts";
import type { Query } from "../lib/query.ts";
import { href, hrefWith, param } from "../lib/router.ts";
import { tenant } from "../lib/session.ts";
import { Icon, type IconName } from "./icon.tsx";

interface PageProps {
  title: string;
  under?: Section;
  badge?: ComponentChild;
  about?: ComponentChild;
  actions?: ComponentChild;
  children: ComponentChildren;
}

export function Page({ title, under, badge, about, actions, children }: PageProps): VNode {
  useEffect(() => {
    document.title = `${title} · Waybill`;
  }, [title]);
  return (
    <>
      <header class="page-head">
        <div>
          {under && (
            <a class="crumb" href={href(under)}>
              {capitalised(under)}
            </a>
          )}
          <div class="title">
            <h1>{title}</h1>
            {badge}
          </div>
          {about && <p class="muted">{about}</p>}
        </div>
        <div class="buttons">{actions}</div>
      </header>
      {children}
    </>
  );
}

interface CardProps {
  title?: string;
  aside?: ComponentChild;
  /** For a table or a picture, which reaches the edges. */
  flush?: boolean;
  children: ComponentChildren;
}

export function Card({ title, aside, flush, children }: CardProps): VNode {
  return (
    <section class="card" aria-label={title}>
      {title && (
        <header>
          <h2>{title}</h2>
          {aside}
        </header>
      )}
      <div class={flush ? "flush" : "padded"}>{children}</div>
    </section>
  );
}

/** Those with no value are left out. */
export function Facts({ of }: { of: Record<string, ComponentChild> }): VNode {
  const given = Object.entries(of).filter(([, value]) => value || value === 0);
  return (
    <dl class="facts">
      {given.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Notice({
  tone = "waiting",
  children,
}: {
  tone?: string;
  children: ComponentChildren;
}): VNode {
  return (
    <div class={`notice tone-${tone}`} role={tone === "failed" ? "alert" : "note"}>
      {children}
    </div>
  );
}

export function Failure({ error }: { error: unknown }): VNode | null {
  if (!error) return null;
  const { code, message } = error as { code?: unknown; message?: unknown };
  return (
    <Notice tone="failed">
      <strong>{String(code ?? "Error")}</strong> {String(message ?? "")}
    </Notice>
  );
}

export interface EmptyProps {
  icon: IconName;
  title: string;
  command?: string;
  children?: ComponentChildren;
}

export function Empty({ icon, title, command, children }: EmptyProps): VNode {
  return (
    <div class="empty">
      <Icon name={icon} />
      <h2>{title}</h2>
      <p>{children}</p>
      {command && <code>{command}</code>}
    </div>
  );
}

export function Refused({ error: { code, message } }: { error: Refusal }): VNode {
  const titles: Record<string, string> = {
    NOT_FOUND: `Not found in tenant ${tenant()}`,
    MISSING_SCOPE: "Your token may not see this",
    UNREACHABLE: "The server cannot be reached",
  };
  return (
    <Empty icon={code === "NOT_FOUND" ? "search" : "warning"} title={titles[code] ?? "This cannot be shown"}>
      {message}
    </Empty>
  );
}

/** What was read stays on the page if a later read fails. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: Query<Data>;
  children(data: Data): ComponentChild;
}): VNode {
  const { data, error } = query;
  if (data === undefined)
    return error ? (
      <Refused error={error} />
    ) : (
      <div class="loading" role="progressbar" aria-label="Loading" />
    );
  return (
    <>
      {error && <Notice>This may be out of date. {error.message}</Notice>}
      {children(data)}
    </>
  );
}

interface ChoicesProps {
  label: string;
  /** The parameter of the address that holds the choice. */
  name: string;
  options: readonly string[];
  /** What the address means without the parameter. */
  usual: string;
}

export function Choices({ label, name, options, usual }: ChoicesProps): VNode {
  return (
    <nav class="choices" aria-label={label}>
      {options.map((option) => (
        <a
          key={option}
          href={hrefWith({ [name]: option === usual ? null : option, cursor: null })}
          aria-current={(param(name) ?? usual) === option}
        >
          {capitalised(option.replace("_", " "))}
        </a>
      ))}
    </nav>
  );
}
