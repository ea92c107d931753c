import { figure, type Report } from "./report.ts";

/** One of Waybill's throughputs beside a peer's. */
export interface Race {
  title: string;
  detail: string;
  /** The multiple that it must reach. */
  target: number;
  against: string;
  peer: string;
  own: number;
  theirs: number;
}

const RESTATE = { restate: "Restate" };
const LIBRARIES = { openworkflow: "OpenWorkflow", dbos: "DBOS" };

export function races(report: Report): Race[] {
  const race = (
    [title, detail]: [string, string],
    [workload, system]: [string, string],
    target: number,
    peers: Record<string, string>,
  ): Race => {
    const names = Object.values(peers);
    const rates = Object.keys(peers).map((peer) => figure(report, workload, peer));
    const theirs = Math.max(...rates);
    return {
      title,
      detail,
      target,
      against: names.length > 1 ? `the faster of ${names.join(" and ")}` : names.join(),
      peer: names[rates.indexOf(theirs)] ?? "",
      own: figure(report, workload, system),
      theirs,
    };
  };
  return [
    race(["Durable commands", "over HTTP, events delivered"], ["commands", "waybill"], 4, RESTATE),
    race(["10 action steps", "one process"], ["workflows", "waybill"], 5, RESTATE),
    race(["10 action steps", "services as two processes"], ["workflows", "waybill-apart"], 3, RESTATE),
    race(["10 code steps", "connected worker"], ["code", "waybill"], 2, RESTATE),
    race(["10 code steps", "embedded on SQLite"], ["code", "waybill-embedded"], 8, LIBRARIES),
    race(["10 code steps", "embedded on PostgreSQL"], ["code", "waybill-embedded-postgres"], 4, LIBRARIES),
  ];
}
