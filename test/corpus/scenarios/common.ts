import { createHash } from "node:crypto";

// By example, what its authors mean it to do. A scenario has:
//   input, given, replies   its input besides URLs and paths, the files that exist, and the stand-in's answers
//   decisions               by step: the choice to make, and what the task must show
//   sends, headers, writes  every request, and every file that appears
//   outputs, unfinished     some steps' outputs, and the status of every step that does not complete

export const sha = (text) => createHash("sha256").update(text).digest("hex");
export const get = (...keys) => keys.map((key) => [`GET /${key}`]);
export const post = (key, body) => [`POST /${key}`, body];
export const logged = (id) => ({ [id]: { logged: true } });

export const alert = (severity) => ({ severity, title: 'Disk "a"', message: "is\nfull" });
export const alertText = (level) => ({ text: `[${level}] Disk "a": is\nfull` });
export const alertMail = post("email_api_url", {
  subject: '[CRITICAL] Disk "a"',
  body: "is\nfull",
  priority: "high",
});
export const question = (message) => ({
  message,
  faq_keywords: ["hours"],
  sender_id: "s1",
  template_response: "9 to 5",
});
export const request = { request_id: "r1", request_summary: "A desk" };
export const JSON_HASH = sha("application/json");
