/** A fault of the test, not of the workflow, which therefore cannot catch or retry it. */
export class TestError extends Error {
  override readonly name: string = "TestError";
  readonly code: "NOT_MOCKED" | "BAD_ANSWER" | "STUCK" | "TOO_SLOW" | "NO_TASK" | "INVALID_WORKFLOW";

  constructor(code: TestError["code"], message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
