import { type Listing, sql } from "@waybill/runtime";
import type { TaskStatus } from "../engine/state.ts";

export interface TaskRow {
  id: string;
  tenant: string;
  executionId: string;
  status: TaskStatus;
  assignee?: string;
  /** As the API shows it. */
  task: string;
}

export const putTask = sql<TaskRow>(`
  INSERT INTO tasks (id, tenant, execution_id, status, assignee, task)
  VALUES (:id, :tenant, :executionId, :status, :assignee, :task)
  ON CONFLICT (id) DO UPDATE SET status = excluded.status, task = excluded.task`);

export const taskById = sql<{ id: string }, TaskRow>("SELECT * FROM tasks WHERE id = :id");

export const deleteTasks = sql<{ id: string }>("DELETE FROM tasks WHERE execution_id = :id");

export const taskListing: Listing = {
  select: "SELECT * FROM tasks",
  key: "id",
  order: "DESC",
  selective: ["execution_id"],
};
