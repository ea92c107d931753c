/** Unique because `seq` is, and it leads back to the execution with no look-up. */
export function commandIdFor(executionId: string, seq: number): string {
  return `${executionId}.${seq}`;
}

export function executionIdOf(commandId: string): string | undefined {
  return /^([0-9a-f-]{36})\.\d+$/.exec(commandId)?.[1];
}
