/**
 * The console's files, for `dist/`.
 * @returns {Promise<{ path: string, contents: Uint8Array }[]>}
 */
export async function consoleFiles() {
  return [];
}
