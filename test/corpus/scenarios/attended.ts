import {
  alert,
  alertMail,
  alertText,
  get,
  JSON_HASH,
  logged,
  post,
  question,
  request,
  sha,
} from "./common.ts";

/** The examples that ask for a decision. */
export const ATTENDED = {
  "approval-chain": [
    {
      input: request,
      decisions: { reviewer1: ["approve", request], reviewer2: ["approve", request] },
      outputs: logged("log-completed"),
    },
  ],
  "auto-responder": [
    {
      input: question("Your hours?"),
      sends: [
        post("respond_api_url", {
          sender_id: "s1",
          response: "9 to 5",
          tracking_hash: sha("Your hours?"),
          type: "faq",
        }),
      ],
    },
    {
      input: question("Hello"),
      decisions: { "check-faq.default.draft-response": ["Good day", { message: "Hello", sender_id: "s1" }] },
      outputs: { "check-faq": { branch: "default", output: { choice: "Good day" } } },
    },
  ],
  "content-pipeline": [
    {
      input: { content: "A draft" },
      decisions: { "review-content": ["publish", { content: "A draft", author: "inputs.author" }] },
    },
  ],
  "content-summarizer": [
    {
      sends: get("url"),
      writes: { output_path: "Summary approved for URL" },
      decisions: {
        "review-quality": ["approve", { url: "<url>/url", content_hash: JSON_HASH, status_code: 200 }],
      },
    },
  ],
  "dependency-audit": [
    {
      decisions: {
        triage: ["patch_now", { critical_count: 1, high_count: 2, medium_count: 0, packages: ["left-pad"] }],
      },
      sends: [post("notification_url", { alert: "dependency-vulnerabilities", triage_complete: true })],
      outputs: { "check-vulns": { branch: "true", output: undefined } },
    },
  ],
  "deploy-gate": [
    {
      input: { deploy_environment: "staging" },
      decisions: { "approve-deploy": ["approve", { test_results: { passed: 12 }, environment: "staging" }] },
      sends: [post("deploy_webhook_url", { action: "deploy", environment: "staging", tests_passed: true })],
      outputs: { "check-tests": { branch: "true", skipped: true } },
    },
  ],
  "error-aggregator": [
    {
      decisions: { "check-new-errors.true.triage-decision": ["investigate", { status_code: 200 }] },
      sends: [
        ...get("error_logs_url"),
        post("ticket_api_url", { title: "Error investigation required", source: "<url>/error_logs_url" }),
      ],
    },
    {
      decisions: { "check-new-errors.true.triage-decision": ["defer", {}] },
      sends: get("error_logs_url"),
      unfinished: { "check-new-errors.true.create-ticket": "skipped" },
    },
  ],
  "escalation-ladder": [
    {
      replies: { "/health_url": { status: 503 } },
      sends: get("health_url"),
      decisions: { "check-health.true.agent-triage": ["escalate", { health_url: "<url>/health_url" }] },
      outputs: { "check-health.true.wait-before-decision": { waited: 1000 } },
    },
    { sends: get("health_url"), outputs: logged("check-health.false.log-healthy") },
  ],
  "free-form-decision": [
    {
      sends: get("data_url"),
      decisions: { assess: ["critical: act now", { context_data: { body: { ok: true } } }] },
    },
  ],
  "iterative-refinement": [
    {
      input: { draft_content: "Hi" },
      decisions: { review: ["Shorter", { draft_id: "<uuid>", draft_content: "Hi" }] },
    },
  ],
  "log-anomaly-triage": [
    {
      given: { log_path: "out of memory\n" },
      decisions: { triage: ["escalate", { anomaly_count: 1, severity: "high", details: ["out of memory"] }] },
      sends: [
        post("notification_url", { alert: "log-anomaly-triage-complete", log_path: "<files>/log_path" }),
      ],
    },
  ],
  "multi-source-research": [
    {
      replies: { "/source_b_url": { body: "b" } },
      sends: get("source_a_url", "source_b_url", "source_c_url"),
      decisions: {
        "pick-best": ["source_b", { source_a_data: { status_code: 200 }, source_b_data: { body: "b" } }],
      },
    },
  ],
  "notification-router": [
    {
      input: alert("critical"),
      decisions: {
        "route-severity.critical.critical-alerts.branch_2.acknowledge": [
          "acknowledged",
          { title: 'Disk "a"' },
        ],
      },
      sends: [post("slack_webhook_url", alertText("CRITICAL")), alertMail],
    },
    { input: alert("warning"), sends: [post("slack_webhook_url", alertText("WARNING"))] },
    { input: alert("info"), outputs: { "route-severity": { branch: "info", output: { emitted: true } } } },
  ],
  "onboarding-checklist": [
    {
      input: { checklist_items: ["vpn", "mail"] },
      decisions: {
        "review-results": [
          "retry-failed",
          {
            verification_results: {
              results: [{ stdout: { verified: true } }, { exit_code: 3, stderr: "no mail\n" }],
            },
          },
        ],
      },
    },
  ],
  "sync-drift-detection": [
    {
      replies: { "/source_b_url": { type: "text/plain" } },
      decisions: {
        "check-drift.true.triage-drift": ["sync", { hash_a: JSON_HASH, hash_b: sha("text/plain") }],
      },
      sends: [
        ...get("source_a_url", "source_b_url"),
        post("sync_url", {
          action: "sync",
          source: "<url>/source_a_url",
          hash_a: JSON_HASH,
          hash_b: sha("text/plain"),
        }),
      ],
    },
    { sends: get("source_a_url", "source_b_url"), outputs: logged("check-drift.false.log-no-drift") },
  ],
  "task-triage": [
    {
      replies: { "/tickets_url": { body: [{ id: 1 }, { id: 2 }] } },
      sends: get("tickets_url"),
      decisions: {
        "triage-loop[0].prioritize": ["p1-high", { ticket: { id: 1 } }],
        "triage-loop[1].prioritize": ["p3-low", { ticket: { id: 2 } }],
      },
      outputs: { "triage-loop": { iterations: 2, results: [{ choice: "p1-high" }, { choice: "p3-low" }] } },
    },
  ],
};
