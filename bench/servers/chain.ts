/** `core.echo` steps, each of which passes on what the one before it returned. */
export function chainOf(length: number): { id: string; action: string; with: string }[] {
  return Array.from({ length }, (_, n) => ({
    id: `s${n}`,
    action: "core.echo",
    with: n === 0 ? "${{ inputs }}" : `\${{ steps.s${n - 1}.output }}`,
  }));
}
