import type { TargetedSubmitEvent, VNode } from "preact";
import { useEffect, useErrorBoundary, useLayoutEffect, useRef, useState } from "preact/hooks";
import { SECTIONS, type Section, type Session } from "../contract.ts";
import { Dialog } from "./forms/buttons.tsx";
import { Form, Input } from "./forms/form.tsx";
import { api, Refusal, send, signOut } from "./lib/api.ts";
import { connection, followChanges } from "./lib/live.ts";
import { useQuery } from "./lib/query.ts";
import { go, href, type Place, param, place } from "./lib/router.ts";
import { can, hosts, tenant } from "./lib/session.ts";
import { useStore } from "./lib/store.ts";
import { PAGES } from "./sections.ts";
import { Icon } from "./ui/icon.tsx";
import { Empty, Notice, Page, Refused } from "./ui/layout.tsx";

const THEME_ITEM = "waybill-theme";
const MOST_COUNTED = 20;

export function applyTheme(): void {
  document.documentElement.dataset.theme = localStorage.getItem(THEME_ITEM) ?? "";
}

/** Choosing what the system has means following the system again. */
function switchTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const next = (localStorage.getItem(THEME_ITEM) ?? system) === "dark" ? "light" : "dark";
  if (next === system) localStorage.removeItem(THEME_ITEM);
  else localStorage.setItem(THEME_ITEM, next);
  applyTheme();
}

export function Logo(): VNode {
  return (
    <a class="logo" href={href("")}>
      <img src="console/console.svg" alt="" width={24} height={24} />
      <span>Waybill</span>
    </a>
  );
}

export function Shell({
  caller,
  version,
  services,
}: Session & { caller: NonNullable<Session["caller"]> }): VNode {
  const at = useStore(place);
  const [isMenuOpen, setMenuOpen] = useState(false);
  const main = useRef<HTMLElement>(null);
  const shown = tenant();
  const page = `${shown}/${at.section}/${at.id}`;
  const first = useRef(at);
  useEffect(() => followChanges(shown), [shown]);
  useEffect(() => setMenuOpen(false), [at]);
  useLayoutEffect(() => {
    if (at === first.current) return;
    scrollTo(0, 0);
    // A filter that leads back to the first page keeps the focus.
    if (!document.activeElement?.matches(".filter")) main.current?.focus({ preventScroll: true });
  }, [page, param("cursor")]);

  return (
    <div class="shell">
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header class="top">
        <Logo />
        <Search />
        <Live />
        <button
          type="button"
          class="quiet square"
          aria-label="Switch between light and dark"
          onClick={switchTheme}
        >
          <Icon name="theme" />
        </button>
        <button
          type="button"
          class="quiet square menu"
          aria-label="Menu"
          aria-expanded={isMenuOpen}
          onClick={() => setMenuOpen(!isMenuOpen)}
        >
          <Icon name="menu" />
        </button>
      </header>
      <aside class={isMenuOpen ? "side open" : "side"}>
        <Tenant isFixed={caller.tenant !== null} />
        <Menu key={shown} current={at.section} />
        <footer>
          {caller.scopes ? (
            <p>
              <span class="who">{caller.name}</span>
              <button type="button" class="link" onClick={signOut}>
                Sign out
              </button>
            </p>
          ) : (
            <p title="No token is set, so anyone on this machine may do anything.">Open mode</p>
          )}
          <p>
            {services.length === 1 ? `Waybill ${services[0]}` : "Waybill"} {version}
          </p>
        </footer>
      </aside>
      <main ref={main} tabIndex={-1}>
        {(param("tenant") ?? shown) !== shown && (
          <Notice>
            This link is for tenant "{param("tenant")}", but your token is for "{shown}".
          </Notice>
        )}
        <Content key={page} at={at} />
      </main>
    </div>
  );
}

function Content({ at: { section, id } }: { at: Place }): VNode {
  const [crash] = useErrorBoundary(reportError);
  if (crash) return <Refused error={Refusal.from(crash)} />;
  const { label, service, list: All, one: One } = PAGES[SECTIONS.find((known) => known === section) ?? ""];
  if (!service || hosts(service)) return id && One ? <One id={id} /> : <All />;
  return (
    <Page title={label}>
      <Empty icon="workers" title={`${label} are in the ${service}'s console`}>
        The {service} runs apart from this server, at an address of its own.{" "}
        {id && <a href={href("trace", id)}>See what is known of this id here.</a>}
      </Empty>
    </Page>
  );
}

function Menu({ current }: { current: string }): VNode {
  const counted = async (scope: string, page: () => Promise<{ items: unknown[] }>): Promise<number> =>
    can(scope) ? (await page()).items.length : 0;
  const limit = MOST_COUNTED + 1;
  const tasks = (): ReturnType<typeof api.listTasks> =>
    api.listTasks({ query: { status: "pending", limit } });
  const dead = (): ReturnType<typeof api.listOutbox> => api.listOutbox({ query: { status: "dead", limit } });
  const counts: Partial<Record<Section, number>> = {
    tasks: useQuery(async () => (hosts("orchestrator") ? counted("tasks:read", tasks) : 0), ["tasks"]).data,
    "dead-letters": useQuery(() => counted("outbox:read", dead), ["deliveries"], { restMs: 3000 }).data,
  };
  return (
    <nav aria-label="Sections">
      {SECTIONS.map((section) => {
        const { label, icon, service } = PAGES[section];
        const amount = counts[section] ?? 0;
        if (!icon || (service && !hosts(service))) return null;
        return (
          <a key={section} href={href(section)} aria-current={section === current ? "page" : undefined}>
            <Icon name={icon} />
            {label}
            {amount > 0 && (
              <span class={`count tone-${section === "tasks" ? "waiting" : "failed"}`}>
                {amount > MOST_COUNTED ? `${MOST_COUNTED}+` : amount}
              </span>
            )}
          </a>
        );
      })}
    </nav>
  );
}

function Search(): VNode {
  const box = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const isTyping =
        event.target instanceof Element && event.target.closest("input, textarea, select, dialog");
      if (event.key !== "/" || isTyping || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      box.current?.focus();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);
  const search = (event: TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const id = box.current?.value.trim();
    event.currentTarget.reset();
    if (id) go(href("trace", id));
  };
  return (
    <search>
      <form onSubmit={search}>
        <Icon name="search" />
        <input
          ref={box}
          type="search"
          aria-label="Search by id"
          placeholder="Search by any id"
          spellcheck={false}
        />
        <kbd>/</kbd>
      </form>
    </search>
  );
}

function Live(): VNode {
  const state = useStore(connection);
  const [tone, text] = {
    connecting: ["neutral", "Connecting"],
    live: ["ok", "Live"],
    lost: ["waiting", "Reconnecting"],
  }[state];
  return (
    <span class={`live tone-${tone}`} title={text}>
      <span>{text}</span>
    </span>
  );
}

function Tenant({ isFixed }: { isFixed: boolean }): VNode {
  const [isOpen, setOpen] = useState(false);
  async function choose(name = ""): Promise<void> {
    // The server says what a tenant's name may be.
    await send("/console/session", { headers: { "x-tenant": encodeURIComponent(name) } });
    go(href(SECTIONS.find((known) => known === place.get().section) ?? "", "", { tenant: name }));
  }
  return (
    <div class="tenant">
      <span class="muted">Tenant</span>
      <b>{tenant()}</b>
      {!isFixed && (
        <button type="button" class="link" aria-label="Change tenant" onClick={() => setOpen(true)}>
          Change
        </button>
      )}
      {isOpen && (
        <Dialog title="Change tenant" onClose={() => setOpen(false)}>
          {(close) => (
            <Form submit="Show this tenant" onSubmit={({ text }) => choose(text("tenant")).then(close)}>
              <Input label="Name" name="tenant" placeholder="default" />
            </Form>
          )}
        </Dialog>
      )}
    </div>
  );
}
