import type { Mail } from "./smtp.ts";
import { clip, dataText, footnote, headline, type Task, WITHOUT_LINK } from "./task.ts";

const LONGEST = { subject: 200, part: 20_000 };

/** Plain text only, so that nothing in a task can pass for markup. */
export function taskMail(task: Task, link: string | undefined): Pick<Mail, "subject" | "text" | "headers"> {
  const paragraphs = [
    headline(task),
    task.description ?? "",
    // Before the data, which may come from a stranger and hold a look-alike.
    link ? `Answer it here:\n${link}` : WITHOUT_LINK,
    task.options?.length ? `Options: ${task.options.join(", ")}` : "",
    dataText(task),
    footnote(task),
  ];
  return {
    subject: clip(headline(task), LONGEST.subject),
    text: paragraphs
      .filter(Boolean)
      .map((text) => clip(text, LONGEST.part))
      .join("\n\n"),
    // Keeps out-of-office replies away (RFC 3834).
    headers: { "Auto-Submitted": "auto-generated" },
  };
}
