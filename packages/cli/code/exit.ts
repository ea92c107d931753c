let loadedUserCode = false;

export function noteUserCode(): void {
  loadedUserCode = true;
}

/** For a command that may load users' modules, whose open pools and timers would keep the process for good. */
export function thenExit<Args extends unknown[]>(
  action: (...args: Args) => Promise<void>,
): (...args: Args) => Promise<void> {
  const exit = (): void =>
    void process.stdout.write("", () => process.stderr.write("", () => process.exit()));
  // Not at once, so that a refusal is printed first.
  return (...args) => action(...args).finally(() => loadedUserCode && setTimeout(exit, 100).unref());
}
