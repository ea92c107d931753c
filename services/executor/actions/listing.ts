import { Type } from "@sinclair/typebox";
import { actionTrn, expectShape, field, type Json, type Page } from "@waybill/protocol";
import { type Caller, requireScope, tenantOf, toPage } from "@waybill/runtime";
import type { Catalogue } from "./catalogue.ts";
import { type ActionDescription, describeAction } from "./descriptions.ts";

const MOST = 1000;

export const ActionsQuery = Type.Object(field.pageFields, { additionalProperties: false });

/** What callers can read of the catalogue. */
export class Actions {
  readonly #catalogue: Catalogue;

  constructor(catalogue: Catalogue) {
    this.#catalogue = catalogue;
  }

  list(caller: Caller, query: Json): Page<ActionDescription> {
    requireScope(caller, "actions:read");
    const { limit = MOST, cursor } = expectShape(ActionsQuery, query, "INVALID_REQUEST");
    const keyOf = ({ name, version }: { name: string; version: number }): string => `${name}@v${version}`;
    const all = this.#catalogue.all();
    return toPage(
      all.slice(all.findIndex((action) => keyOf(action) === cursor) + 1).map(describeAction),
      limit,
      keyOf,
    );
  }

  get(caller: Caller, name: string): ActionDescription {
    requireScope(caller, "actions:read");
    const action = this.#catalogue.named(name);
    if (!action) throw this.#catalogue.unknown(actionTrn(tenantOf(caller), name));
    return describeAction(action);
  }
}
