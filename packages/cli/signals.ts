/** npm and a terminal both pass on one Ctrl-C, so a signal this soon after the first is the same one. */
const ECHO_MS = 1000;

/** Resolves at the first SIGTERM or SIGINT. Another ends the process at once, which is safe: it is a crash. */
export function nextSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    let firstAt: number | undefined;
    const onSignal = (signal: NodeJS.Signals): void => {
      firstAt ??= Date.now();
      if (Date.now() - firstAt > ECHO_MS) process.exit(130);
      resolve(signal);
    };
    process.on("SIGTERM", onSignal).on("SIGINT", onSignal);
  });
}
