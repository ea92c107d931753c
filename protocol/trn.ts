/** `trn:{system}:{tenant}:{type}[/{path}][@{version}]` */
export interface Trn {
  system: string;
  tenant: string;
  type: string;
  path?: string;
  version?: string;
}

const NAME = "[A-Za-z0-9_][A-Za-z0-9._-]{0,127}";
export const TENANT_PATTERN = `^${NAME}$`;
export const ACTION_NAME_PATTERN = "^[A-Za-z0-9_-]+([./][A-Za-z0-9_-]+)*(@[A-Za-z0-9._+-]+)?$";
export const DEFAULT_TENANT = "default";

const TRN = new RegExp(`^trn:(${NAME}):(${NAME}):(${NAME})(?:/([!-?A-~]{1,512}))?(?:@([!-?A-~]{1,64}))?$`);

export const TRN_PATTERN = TRN.source;

export function parseTrn(text: string): Trn | undefined {
  const [, system, tenant, type, path, version] = TRN.exec(text) ?? [];
  return system && tenant && type ? { system, tenant, type, path, version } : undefined;
}

export function formatTrn({ system, tenant, type, path, version }: Trn): string {
  return `trn:${system}:${tenant}:${type}${path ? `/${path}` : ""}${version ? `@${version}` : ""}`;
}

/** The TRN of an action named as in a workflow: `core.echo`, or `http.send-mail@v3`. */
export function actionTrn(tenant: string, action: string): string {
  const [name = "", version] = action.split("@");
  return formatTrn({ system: "openact", tenant, type: "action", path: name.replaceAll(".", "/"), version });
}

/** The dotted name of the action that a TRN points to, or nothing if it points to something else. */
export function actionName(trn: Trn): string | undefined {
  return trn.system === "openact" && trn.type === "action" ? trn.path?.replaceAll("/", ".") : undefined;
}

export function workflowTrn(tenant: string, name: string, version?: string): string {
  return formatTrn({ system: "openact", tenant, type: "workflow", path: name, version });
}

/** The `source` of the commands that Waybill's orchestrator sends. */
export function orchestratorTrn(tenant: string): string {
  return formatTrn({ system: "waybill", tenant, type: "orchestrator" });
}
