import { LISTS } from "../graph.ts";
import type { ExecutionFact } from "../history.ts";
import { LINK } from "../links.ts";
import type { Branch, Control, State } from "../state.ts";
import { changeControl } from "./copies.ts";
import { toMs } from "./steps.ts";

export function applyToExecution(state: State, fact: ExecutionFact, time: number, seq: number): void {
  const { execution, control } = state;
  const change = (changes: Partial<Control>): void => changeControl(state, changes);
  const timeoutAt = execution.timeoutMs === undefined ? null : time + execution.timeoutMs;
  /** Opens the main list, unless there is a start time or a queue to wait for. */
  const begin = (hold: Control["hold"], changes: Partial<Control>): void => {
    change({ hold, timeoutAt: hold ? null : timeoutAt, ...changes });
    setMain(state, hold ? "cancelled" : "open");
  };
  const queue = execution.concurrency ? { ticket: seq } : null;

  switch (fact.type) {
    case "execution.started":
      begin(execution.startAt ? "delay" : queue, { deadlineAt: toMs(execution.deadline) });
      return;
    case "execution.queued":
      begin(queue, {});
      return;
    case "execution.released":
      begin(null, {});
      return;
    case "execution.retried":
      state.execution = { ...execution, error: null, endedAt: null };
      begin(queue, { deadlineAt: null, compensated: false });
      return;
    case "execution.paused":
      change({ paused: true, ...(fact.data.timedOut ? { timeoutAt: null } : {}) });
      return;
    case "execution.resumed":
      change({ paused: false, timeoutAt: control.hold ? null : (control.timeoutAt ?? timeoutAt) });
      return;
    case "execution.extended":
      change({ added: [...control.added, ...fact.data.steps] });
      return;
    case "execution.unwinding": {
      const { branch = null, handlerStarted = false, uncompensated = [] } = control.unwinding ?? {};
      change({
        paused: false,
        hold: null,
        unwinding: { ...fact.data, branch, handlerStarted, uncompensated },
      });
      setMain(state, "failed");
      return;
    }
    case "execution.completed":
    case "execution.failed":
    case "execution.cancelled": {
      const status = fact.type.slice("execution.".length) as "completed" | "failed" | "cancelled";
      state.execution = { ...execution, ...fact.data, status, endedAt: time };
      change({ paused: false, hold: null, unwinding: null });
      setMain(state, status);
      return;
    }
    case "context.set":
      for (const [key, value] of Object.entries(fact.data.values)) state.context.set(key, value);
      return;
    case "signal.taken":
      state.inbox.remove(fact.data.name);
      return;
    case "signal.received": {
      const { name, body, key } = fact.data;
      state.inbox.push(name, body);
      if (key !== undefined) state.links.set(LINK.signal(name, key), "");
      change({ signals: control.signals + 1 });
      return;
    }
  }
}

function setMain(state: State, status: Branch["status"]): void {
  const openSteps = state.branches.get("")?.openSteps ?? 0;
  state.branches.set("", {
    key: "",
    owner: undefined,
    list: LISTS.main,
    index: undefined,
    payload: undefined,
    status,
    openSteps,
  });
}
