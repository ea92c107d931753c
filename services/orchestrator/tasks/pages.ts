import { asText, type JsonObject, mapValues, Problem, stringifyJson } from "@waybill/protocol";
import type { Reply } from "@waybill/runtime";
import { html, raw } from "hono/html";
import { type FormField, fieldsOf, inLabels, resolutionOf } from "./form.ts";
import type { TaskLinks } from "./links.ts";
import type { Tasks } from "./tasks.ts";
import type { TaskView } from "./views.ts";

type Markup = ReturnType<typeof html>;

const STYLE = `
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
  body { max-width: 40rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
  p, pre { white-space: pre-wrap }
  pre, [role] { padding: .75rem; background: #8882; border-radius: .25rem }
  [role=alert] { border-left: .25rem solid #d33 }
  label { display: block; margin: 1rem 0 }
  input, select, textarea { display: block; width: 100%; box-sizing: border-box; padding: .4rem; font: inherit }
  button { margin: 0 .5rem .5rem 0; padding: .5rem 1.25rem; font: inherit }`;

/** The page behind a task's link. Opening it decides nothing, since mail scanners open every link. */
export class TaskPages {
  readonly #tasks: Tasks;
  readonly #links: TaskLinks;

  constructor(tasks: Tasks, links: TaskLinks) {
    this.#tasks = tasks;
    this.#links = links;
  }

  async show(
    id: string,
    query: JsonObject,
    refused?: { problem: Problem; submitted: URLSearchParams },
  ): Promise<Reply> {
    try {
      const task = await this.#tasks.get(await this.#links.holderOf(id, query), id);
      const { problem, submitted } = refused ?? {};
      const alert = problem && html`<p role="alert">${inLabels(problem.message, task)}</p>`;
      const rest = task.status === "pending" ? questions(task, submitted) : ending(task);
      return page(problem?.status ?? 200, task.title, html`${about(task)}${alert}${rest}`);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      return page(error.status, "This task cannot be shown", html`<p role="alert">${error.message}</p>`);
    }
  }

  async submit(id: string, query: JsonObject, submitted: URLSearchParams): Promise<Reply> {
    try {
      const holder = await this.#links.holderOf(id, query);
      await this.#tasks.resolve(holder, id, resolutionOf(await this.#tasks.get(holder, id), submitted));
      return {
        status: 303,
        body: "",
        headers: { Location: `?${new URLSearchParams(mapValues(query, asText))}` },
      };
    } catch (problem) {
      if (!(problem instanceof Problem)) throw problem;
      return this.show(id, query, { problem, submitted });
    }
  }
}

async function page(status: number, title: string, content: Markup): Promise<Reply> {
  const body = await html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${raw(STYLE)}</style>
<main><h1>${title}</h1>${content}</main>
</html>`;
  return { status, body };
}

function about({ workflow, executionId, description, data }: TaskView): Markup {
  const shown = typeof data === "string" ? data : stringifyJson(data, 2);
  return html`<small>${workflow} · ${executionId}</small>
${description && html`<p>${description}</p>`}
${data === null ? "" : html`<pre>${shown}</pre>`}`;
}

function ending({ status, answer }: TaskView): Markup {
  const text = answer
    ? `Answered by ${answer.decidedBy}${answer.choice === null ? "" : `: ${answer.choice}`}`
    : `This task is ${status}`;
  return html`<p role="status">${text}.</p>`;
}

/** The first button is disabled and hidden so that Enter in a field, which presses it, chooses nothing. */
function questions(task: TaskView, submitted: URLSearchParams | undefined): Markup {
  const fields = fieldsOf(task).map((field) => {
    const help = field.help && html` <small>${field.help}</small>`;
    return html`<label>${field.label}${help}${control(field, submitted?.get(field.name) ?? field.initial)}</label>`;
  });
  const buttons = task.options?.map(
    (option) => html`<button name="choice" value="${option}">${option}</button>`,
  );
  return html`<form method="post"><button disabled hidden></button>${fields}
<label>Reason <small>optional</small><input name="reason" value="${submitted?.get("reason")}"></label>
${buttons ?? html`<button>Submit</button>`}</form>`;
}

function control({ name, kind, choices, required }: FormField, value: string): Markup {
  const attributes = html`name="${name}" ${required ? "required" : ""}`;
  if (kind === "number") return html`<input ${attributes} type="number" step="any" value="${value}">`;
  if (kind !== "choice") return html`<textarea ${attributes} rows="2">${value}</textarea>`;
  const options = choices.map((choice) => {
    const json = stringifyJson(choice);
    return html`<option value="${json}" ${json === value ? "selected" : ""}>${asText(choice)}</option>`;
  });
  return html`<select ${attributes}><option></option>${options}</select>`;
}
