export function number(value: number, decimals = 0): string {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return Number.isNaN(value) ? "n/a" : value.toLocaleString("en-US", digits);
}

/** Markdown that also reads well on a terminal. The first `textColumns` are aligned left, the others right. */
export function table(rows: Record<string, string>[], textColumns = 1): string {
  const columns = Object.keys(rows[0] ?? {}).map((title, index) => {
    const cells = rows.map((cellsByTitle) => cellsByTitle[title] ?? "");
    const width = Math.max(title.length, ...cells.map((cell) => cell.length));
    return index < textColumns
      ? [title, "-".repeat(width), ...cells].map((cell) => cell.padEnd(width))
      : [title, ":".padStart(width, "-"), ...cells].map((cell) => cell.padStart(width));
  });
  const line = (_: unknown, index: number): string =>
    `| ${columns.map((cells) => cells[index]).join(" | ")} |`;
  return Array.from({ length: rows.length + 2 }, line).join("\n");
}
