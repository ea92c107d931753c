import { stringifyJson } from "@waybill/protocol";

export function printJson(value: unknown): void {
  console.log(stringifyJson(value, 2));
}

/** Text from a payload must not be able to drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) =>
    control === "\n"
      ? control
      : JSON.stringify(control)
          .slice(1, -1)
          .replace(/\p{Cc}/u, "?"),
  );
}

/** Columns padded to their widest cell. */
export function table(rows: string[][]): string {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0))) ?? [];
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}
