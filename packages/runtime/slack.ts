// What the executor, which posts to Slack, and the orchestrator, which hears from it, must agree on.

/** Begins the `action_id` of a button that answers a task. */
export const SLACK_ANSWER_BUTTON = "waybill_answer:";

/** Slack reads `<…>` as a mention or a link, such as `<!channel>`. */
export function escapeForSlack(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
