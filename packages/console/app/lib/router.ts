import type { Section } from "../../contract.ts";
import { BASE, DEFAULT_TENANT, tenant } from "./session.ts";
import { store } from "./store.ts";

export interface Place {
  section: string;
  /** The rest of the path. */
  id: string;
  query: URLSearchParams;
}

type Query = Record<string, string | null | undefined>;

export const place = store(here());

function here(): Place {
  const [section = "", ...rest] = location.pathname.slice(BASE.pathname.length).split("/");
  const query = new URLSearchParams(location.search);
  const id = rest.join("/").replace(/\/$/, "");
  try {
    return { section, id: decodeURIComponent(id), query };
  } catch {
    return { section, id, query };
  }
}

export function href(section: Section, id = "", query: Query = {}): string {
  const all = { tenant: tenant(), ...query };
  const path = `${BASE.pathname}${section}${id && `/${encodeURIComponent(id)}`}`;
  return path + search({ ...all, tenant: all.tenant === DEFAULT_TENANT ? null : all.tenant });
}

/** This page, with some of its parameters changed. */
export function hrefWith(changes: Query): string {
  return location.pathname + search({ ...Object.fromEntries(place.get().query), ...changes });
}

function search(query: Query): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value ? [[name, value]] : []));
  return given.length > 0 ? `?${new URLSearchParams(given)}` : "";
}

export function param(name: string): string | undefined {
  return place.get().query.get(name) || undefined;
}

export function go(address: string): void {
  history.pushState(null, "", address);
  place.set(here());
}

/** For a selection, which belongs in a shared link but not in the Back button's way. */
export function select(changes: Query): void {
  history.replaceState(null, "", hrefWith(changes));
  place.set(here());
}

export function followLinks(): void {
  addEventListener("popstate", () => place.set(here()));
  addEventListener("click", (event) => {
    const link = event.target instanceof Element ? event.target.closest("a") : null;
    const isPlain = !(event.metaKey || event.ctrlKey || event.shiftKey || event.altKey || event.button);
    if (!link || link.target || link.origin !== location.origin || !isPlain || event.defaultPrevented) return;
    event.preventDefault();
    go(link.href);
  });
}
