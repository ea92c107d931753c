// What the /sop API needs, to show an execution as the process that it was translated from.
export { formOf } from "./fields.ts";
export { opensop } from "./importer.ts";
export { CALLBACK, CALLBACK_PATH, keyOf, type Role, splitPartName } from "./names.ts";
export { requiredIfOf } from "./requirements.ts";
export { bodyOf, type Field, type Process, processOf, type Step } from "./schema.ts";
export { NOT_AN_OBJECT } from "./steps/webhook.ts";
export { millisecondsOf } from "./values.ts";
