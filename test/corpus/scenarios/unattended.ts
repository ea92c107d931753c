import { alert, alertMail, alertText, get, logged, post, sha } from "./common.ts";

/** The examples that ask for no decision. */
export const UNATTENDED = {
  "alert-pipeline": [
    {
      input: alert("critical"),
      sends: [post("slack_dm_url", alertText("CRITICAL")), alertMail],
      outputs: {
        "route-severity": {
          branch: "critical",
          output: { mode: "all", branches: [{}, {}, { emitted: true }] },
        },
      },
    },
    { input: alert("warning"), sends: [post("slack_channel_url", alertText("WARNING"))] },
    { input: alert("info"), outputs: logged("route-severity.info.log-info") },
  ],
  "batch-file-processor": [
    {
      given: { "input_dir/a.txt": "1", "input_dir/b.txt": "2" },
      outputs: {
        "process-each": { iterations: 2, results: [{ hash: sha("a.txt") }, { hash: sha("b.txt") }] },
      },
    },
  ],
  "data-anonymizer": [
    {
      input: { pii_fields: ["email"] },
      given: { input_path: "[1]" },
      writes: { output_path: "[1]" },
      outputs: {
        "hash-fields": { results: [{ hash: sha("email") }] },
        "write-output": { size: 3, is_dir: false },
      },
    },
  ],
  "etl-with-validation": [
    {
      sends: [
        ...get("source_url"),
        post("destination_url", { source: "<url>/source_url", status: "extracted" }),
      ],
    },
    {
      replies: { "/source_url": { status: 404 } },
      sends: get("source_url"),
      outputs: logged("check-status.default.log-failure"),
    },
  ],
  "image-processing": [
    {
      given: { source_path: "pixels" },
      writes: { output_path: "pixels" },
      sends: ({ files }) => [
        post("cdn_upload_url", {
          file_path: "<files>/output_path",
          original_size: "6",
          source_hash: sha(`${files}/source_path`),
          source_path: "<files>/source_path",
        }),
      ],
    },
  ],
  "invoice-generator": [
    {
      input: { order_id: "o7", recipient_email: "to@example.com" },
      headers: { "x-order-id": "o7" },
      writes: { output_path: "200 OK" },
      sends: [
        ...get("order_api_url"),
        post("email_api_url", {
          to: "to@example.com",
          subject: "Invoice <uuid>",
          order_id: "o7",
          invoice_id: "<uuid>",
          status_code: "200",
        }),
      ],
    },
  ],
  "lead-enrichment": [
    {
      input: { lead_email: "lead@example.com" },
      sends: [
        ...get("company_lookup_url?email=lead%40example.com", "social_lookup_url?email=lead%40example.com"),
        post("crm_url", { email: "lead@example.com", company_status: "200", social_status: "200" }),
      ],
    },
  ],
  "meeting-prep-brief": [
    {
      sends: get("calendar_url", "documents_url", "notes_url"),
      writes: { output_path: "Meeting prep briefing compiled successfully" },
    },
  ],
  "price-monitor": [
    {
      input: { products: ["lamp", "desk"].map((name) => ({ name, url: `<url>/${name}`, threshold: 9.5 })) },
      replies: { "/desk": { drop: true } },
      unfinished: { "check-prices[1].fetch-price": "failed" },
      sends: ["lamp", "desk"].flatMap((product) => [
        ...get(product),
        post("notification_api_url", { product, threshold: "9.5", message: "Price check complete" }),
      ]),
    },
  ],
  "report-generator": [
    {
      writes: { report_path: "Report generated successfully" },
      sends: [
        ...get("sales_api_url", "users_api_url", "metrics_api_url"),
        post("email_api_url", { subject: "Generated Report", report_path: "<files>/report_path" }),
      ],
    },
  ],
  "secret-rotation": [
    { outputs: logged("audit-success") },
    {
      replies: { "/service_url": { status: 403 } },
      status: "failed",
      outputs: logged(":onFailure.audit-failure"),
      unfinished: { "verify-update": "failed", "log-rotation": "pending", "audit-success": "pending" },
    },
  ].map((scenario) => ({
    input: { service_name: "db" },
    sends: [post("service_url", { action: "rotate_secret", service: "db", new_secret: "<uuid>" })],
    ...scenario,
  })),
  "social-cross-post": [
    {
      input: { title: "T", content: "C" },
      sends: [
        post("twitter_api_url", { status: "C" }),
        post("linkedin_api_url", { title: "T", text: "C" }),
        post("blog_api_url", { title: "T", content: "C", status: "published" }),
      ],
    },
  ],
  "two-way-sync": [
    {
      replies: { "/system_b_url": { status: 404 } },
      sends: [
        ...get("system_a_url", "system_b_url"),
        post("upsert_url", { action: "sync", source: "a", status_a: "200", status_b: "404" }),
      ],
    },
    {
      sends: get("system_a_url", "system_b_url"),
      outputs: { "check-drift": { branch: "false", skipped: true } },
    },
  ],
  "webhook-handler": [
    {
      input: { payload: { event: "push" } },
      sends: [post("destination_url", { event: "push", payload_hash: sha("push") })],
    },
  ],
};
