import type { JsonObject } from "@waybill/protocol";
import { SLACK_ANSWER_BUTTON } from "@waybill/runtime";
import type { SlackMessage } from "./slack.ts";
import { clip, dataText, footnote, headline, type Task, WITHOUT_LINK } from "./task.ts";

/** Block Kit's limits, in characters. Slack refuses a whole message that breaks one. */
const LONGEST = { header: 150, section: 3000, context: 2000, label: 75, value: 2000, url: 3000 };
const BUTTONS_IN_A_BLOCK = 25;
/** Ours: more are of no use in a chat, and Slack also limits the size of the whole. */
const MOST_BUTTONS = 50;

/** All of a task's text is `plain_text`, in which Slack finds no mention, link or markup. */
export function taskMessage(
  task: Task,
  tenant: string,
  link: string | undefined,
): Pick<SlackMessage, "text" | "blocks"> {
  const title = headline(task);
  const buttons = answerButtons(task, tenant) ?? linkButton(link);
  const sections = [
    title.length > LONGEST.header ? title : "",
    task.description ?? "",
    dataText(task),
    buttons.length === 0 ? WITHOUT_LINK : "",
  ].filter((text) => text.trim());

  const blocks: JsonObject[] = [{ type: "header", text: plain(title, LONGEST.header) }];
  for (const text of sections) blocks.push({ type: "section", text: plain(text, LONGEST.section) });
  for (let at = 0; at < buttons.length; at += BUTTONS_IN_A_BLOCK)
    blocks.push({ type: "actions", elements: buttons.slice(at, at + BUTTONS_IN_A_BLOCK) });
  blocks.push({ type: "context", elements: [plain(footnote(task), LONGEST.context)] });
  return { text: clip(title, LONGEST.section), blocks };
}

/** Undefined if buttons cannot give the answer. To show only some of the options would sway it. */
function answerButtons(
  { id, options, hasForm, purpose = "step" }: Task,
  tenant: string,
): JsonObject[] | undefined {
  if (hasForm || !options) return undefined;
  const buttons = options.flatMap((choice, index) =>
    // In an escalation `supply` needs data, which a button cannot carry.
    choice === "supply" && purpose !== "step"
      ? []
      : {
          type: "button",
          text: plain(choice.trim() || JSON.stringify(choice), LONGEST.label),
          action_id: SLACK_ANSWER_BUTTON + index,
          value: JSON.stringify({ tenant, taskId: id, choice }),
        },
  );
  const fit = buttons.length <= MOST_BUTTONS && buttons.every(({ value }) => value.length <= LONGEST.value);
  return fit && buttons.length > 0 ? buttons : undefined;
}

function linkButton(url: string | undefined): JsonObject[] {
  if (!url || url.length > LONGEST.url) return [];
  return [{ type: "button", text: plain("Open the task", LONGEST.label), action_id: "waybill_open", url }];
}

function plain(text: string, length: number): JsonObject {
  return { type: "plain_text", text: clip(text, length), emoji: false };
}
