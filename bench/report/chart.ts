import { number } from "./format.ts";
import { type Race, races } from "./races.ts";
import type { Report } from "./report.ts";

const WIDTH = 760;
const MARGIN = 24;
const BARS_X = 232;
/** Leaves room for the figures after the longest bar. */
const BARS_WIDTH = 370;
const TOP = 84;
const ROW = 58;

// It brings its own background, because a page's theme need not be the one that the browser prefers.
const STYLE = `
  text { font-family: system-ui, -apple-system, "Segoe UI", "DejaVu Sans", sans-serif; fill: #1f2328 }
  .card { fill: #ffffff; stroke: #d1d9e0 } .quiet { fill: #59636e } .own { fill: #2563eb } .peer { fill: #aab3bd }
  @media (prefers-color-scheme: dark) {
    text { fill: #f0f6fc }
    .card { fill: #0d1117; stroke: #3d444d } .quiet { fill: #9198a1 } .own { fill: #58a6ff } .peer { fill: #59636e }
  }`;

/** An SVG of the throughput ratios that this run measured, all to one scale, or nothing if there are none. */
export function drawChart(report: Report): string | undefined {
  const shown = races(report).filter(({ own, theirs }) => own / theirs > 0);
  if (shown.length === 0) return undefined;
  const unit = BARS_WIDTH / Math.max(1, ...shown.map(({ own, theirs }) => own / theirs));
  const height = TOP + shown.length * ROW + 28;
  const summary = shown.map((race) => `${race.title}, ${race.detail}: ${multiple(race)} ${race.peer}.`);
  const { inFlight, rounds } = report.options;
  const method = `Waybill in blue. Default durability, ${inFlight} in flight, median of ${rounds}; longer is better.`;
  return `${[
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">`,
    `<title>Waybill's throughput beside its peers'</title><desc>${summary.join(" ")}</desc>`,
    `<style>${STYLE}\n</style>`,
    `<rect class="card" x="0.5" y="0.5" width="${WIDTH - 1}" height="${height - 1}" rx="10"/>`,
    `<text x="${MARGIN}" y="38" font-size="18" font-weight="600">Throughput, as a multiple of the peer's</text>`,
    note(MARGIN, 59, method),
    ...shown.flatMap((race, index) => row(race, TOP + index * ROW, unit)),
    note(MARGIN, height - 18, `Commands or steps a second, on ${report.machine}`, 11),
    "</svg>",
  ].join("\n")}\n`;
}

function row(race: Race, y: number, unit: number): string[] {
  const length = Math.round((race.own / race.theirs) * unit);
  return [
    `<text x="${MARGIN}" y="${y + 16}" font-size="14" font-weight="600">${race.title}</text>`,
    note(MARGIN, y + 34, race.detail),
    `<rect class="own" x="${BARS_X}" y="${y}" width="${length}" height="22" rx="3"/>`,
    `<text x="${BARS_X + length + 8}" y="${y + 16}" font-size="15"><tspan font-weight="700">${multiple(race)}</tspan>` +
      `<tspan class="quiet" dx="8" font-size="12">${number(race.own)}/s</tspan></text>`,
    `<rect class="peer" x="${BARS_X}" y="${y + 25}" width="${Math.round(unit)}" height="12" rx="3"/>`,
    note(BARS_X + Math.round(unit) + 8, y + 36, `${race.peer} ${number(race.theirs)}/s`),
  ];
}

function multiple({ own, theirs }: Race): string {
  return `${number(own / theirs, 1)}×`;
}

function note(x: number, y: number, text: string, size = 12): string {
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<text class="quiet" x="${x}" y="${y}" font-size="${size}">${escaped}</text>`;
}
