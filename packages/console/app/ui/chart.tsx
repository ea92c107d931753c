import type { TargetedPointerEvent, VNode } from "preact";
import { useState } from "preact/hooks";
import { count, duration } from "../lib/format.ts";
import { Card } from "./layout.tsx";

export interface Series {
  name: string;
  tone: string;
  /** One for each bucket. */
  values: (number | null)[];
  /** For the whole window. */
  overall: number | null;
}

interface ChartProps {
  title: string;
  /** Counts are stacked bars, and times are lines. */
  of: "counts" | "times";
  starts: string[];
  series: Series[];
}

/** The legend gives the window's figures, or those of the bucket under the pointer. */
export function Chart({ title, of, starts, series }: ChartProps): VNode {
  const [pointed, setPointed] = useState<number>();
  const format = of === "counts" ? count : duration;
  const heights = starts.map((_, at) => {
    const values = series.map((each) => each.values[at] ?? 0);
    return of === "counts" ? values.reduce((a, b) => a + b, 0) : Math.max(...values);
  });
  const top = ceiling(Math.max(...heights));
  const isEmpty = series.every(({ overall }) => (of === "counts" ? !overall : overall === null));
  const y = (value: number): number => 100 - (100 * value) / top;
  const label = timeLabel(starts);
  const point = ({ clientX, currentTarget }: TargetedPointerEvent<HTMLElement>): void => {
    const { left, width } = currentTarget.getBoundingClientRect();
    setPointed(
      Math.max(0, Math.min(starts.length - 1, Math.floor(((clientX - left) / width) * starts.length))),
    );
  };

  const bars = (at: number): VNode[] => {
    let below = 0;
    return series.flatMap(({ name, tone, values }) => {
      const value = values[at];
      if (!value) return [];
      below += value;
      const size = { x: at + 0.14, y: y(below), width: 0.72, height: 100 - y(value) };
      return <rect key={`${at}${name}`} class={`tone-${tone}`} {...size} />;
    });
  };
  const line = ({ values }: Series): string =>
    values
      .map((value, at) =>
        value === null ? "" : `${(values[at - 1] ?? null) === null ? "M" : "L"}${at + 0.5} ${y(value)}`,
      )
      .join("");
  // A point with no neighbour is a line of no length, which its round cap makes a dot.
  const dots = ({ values }: Series): string =>
    values
      .map((value, at) =>
        value === null || (values[at - 1] ?? values[at + 1] ?? null) !== null
          ? ""
          : `M${at + 0.5} ${y(value)}h0`,
      )
      .join("");

  return (
    <Card title={title} aside={pointed !== undefined && <span class="muted">{label(pointed)}</span>}>
      <ul class="legend">
        {series.map(({ name, tone, values, overall }) => {
          const value = pointed === undefined ? overall : (values[pointed] ?? null);
          return (
            <li key={name} class={`tone-${tone}`}>
              {name} <b>{value === null ? "–" : format(value)}</b>
            </li>
          );
        })}
      </ul>
      <div class="chart">
        <div class="y-axis" aria-hidden="true">
          {!isEmpty && [top, top / 2, 0].map((tick) => <span key={tick}>{tick ? format(tick) : 0}</span>)}
        </div>
        <div class="plot" onPointerMove={point} onPointerLeave={() => setPointed(undefined)}>
          <svg viewBox={`0 0 ${starts.length} 100`} preserveAspectRatio="none" role="img" aria-label={title}>
            {pointed !== undefined && <rect class="pointed" x={pointed} width={1} height={100} />}
            {of === "counts"
              ? starts.flatMap((_, at) => bars(at))
              : series.toReversed().map((each) => (
                  <g key={each.name} class={`tone-${each.tone}`}>
                    <path d={line(each)} />
                    <path class="dots" d={dots(each)} />
                  </g>
                ))}
          </svg>
          {isEmpty && <p>None in this window</p>}
        </div>
        <div class="x-axis" aria-hidden="true">
          {[0, starts.length >> 1, starts.length - 1].map((at) => (
            <span key={at}>{label(at)}</span>
          ))}
        </div>
      </div>
    </Card>
  );
}

/** A round number whose half is whole. */
function ceiling(most: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(most, 1)));
  return ([1, 2, 4, 6, 8].find((step) => step * power >= Math.max(most, 2)) ?? 10) * power;
}

function timeLabel(starts: string[]): (at: number) => string {
  const isLong = Date.parse(starts.at(-1) ?? "") - Date.parse(starts[0] ?? "") > 12 * 3_600_000;
  const day = isLong ? ({ month: "short", day: "numeric" } as const) : {};
  const format = new Intl.DateTimeFormat(undefined, {
    ...day,
    hour: "2-digit",
    minute: "2-digit",
    hourCycle: "h23",
  });
  return (at) => format.format(Date.parse(starts[at] ?? "") || 0);
}
