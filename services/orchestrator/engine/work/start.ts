import type { Container, Work } from "../graph.ts";
import type { Payload } from "../history.ts";
import type { Place } from "../places.ts";
import type { RecordStart, Result, Turn } from "../turn.ts";
import { startCall } from "./calls.ts";
import { startContainer } from "./containers.ts";
import { startTask } from "./tasks.ts";
import { startSignal, startSleep } from "./waits.ts";

const CONTAINERS: ReadonlySet<string> = new Set(["switch", "forEach", "while", "until", "parallel", "race"]);

export function isContainer(work: Work): work is Container {
  return CONTAINERS.has(work.kind);
}

/** Starts what the step is for. Work that cannot even be computed returns its error without calling `start`. */
export function startWork(turn: Turn, place: Place, start: RecordStart, known: Payload | undefined): Result {
  const { work } = place.node;
  switch (work.kind) {
    case "action":
    case "workflow":
      return startCall(turn, place, work, start, known);
    case "task":
      return startTask(turn, place, work, start);
    case "sleep":
      return startSleep(turn, place, work.until, start);
    case "signal":
      return startSignal(turn, place, work.name, start);
    case "run":
      start({});
      return undefined;
    case "set": {
      const computed = turn.evaluate(work.value, place.branch, "The value");
      start({});
      return "error" in computed ? computed : { output: computed.value };
    }
    default:
      return startContainer(turn, place, work, start);
  }
}
