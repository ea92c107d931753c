export { TestError } from "./errors.ts";
export type { TestExecution } from "./execution.ts";
export {
  type Call,
  delayed,
  fails,
  inTurn,
  type Mock,
  type MockContext,
  type MockFunction,
  never,
} from "./mocks.ts";
export type * from "./options.ts";
export { TestWaybill, testWorkflow } from "./test-waybill.ts";
