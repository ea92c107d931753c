/** All that an agent needs to write its first workflow. A test registers the example. */
export const GUIDE = `# Writing a workflow

A workflow is one YAML or JSON document. An unknown key is an error.

\`\`\`yaml
name: refund
inputs:                          # a JSON Schema; its defaults apply
  type: object
  required: [amount]
  properties: { amount: { type: number } }
steps:
  - id: review
    if: inputs.amount > 100      # false skips the step
    task:
      title: Refund \${{ inputs.amount }}?
      options: [approve, reject]
      timeout: 24h
      fallback: reject
  - id: pay
    if: steps.review.status == 'skipped' || steps.review.output.choice == 'approve'
    action: core.echo
    with:
      paid: \${{ inputs.amount }}
    retry: { max: 3, delay: 1s }
outputs:
  refunded: \${{ steps.pay.status == 'completed' }}
\`\`\`

Top level: name, version, description, inputs, steps, outputs (left out: the last step's), timeout, onTimeout,
onFailure (steps), concurrency ({key, limit}), triggers (a list of {cron, timezone, input} and {event, if, input}).

## Steps
A step has an id and one kind. It waits for the step above, unless it has \`needs: [ids]\`; \`needs: []\` starts at once.

| Kind | Its keys | Output |
| --- | --- | --- |
| action: NAME | with | The action's. query {resource: "actions"} lists them; add an id for one's schemas |
| set: VALUE | | The value |
| sleep: 90s, or a time | | null |
| signal: NAME | timeout | The signal's body. One sent early is kept |
| task: {title, description, data, options, form, assignee, timeout, fallback} | | {choice, data, decidedBy} |
| workflow: NAME | with, version, wait | The child's output. Define the child first |
| switch: EXPR | cases: {value: steps}, default | The chosen list's last output |
| forEach: EXPR | steps, concurrency | Each pass's last output, as a list |
| while: EXPR, or until: EXPR | steps, maxIterations | Likewise |
| parallel, or race: {name: steps} | | {name: output} |

Kinds nest freely. A task's \`form\` is a JSON Schema for the answer's data; its \`assignee\` is the one agent that may answer.

Any step also takes: if, timeout, retry ({max, delay, backoff, maxDelay}), outputSchema, compensate ({action, with}),
onFailure (fail, ignore, escalate, {fallback: steps}, {goto: id}), onSuccess (complete, {goto: id}).
Durations look like 500ms, 90s, 1h30m and 7d.

To tell whoever started the execution something while it runs:
\`{id: tell, action: event.emit, with: {eventType: workflow.notify, payload: {message: Half way}}}\`

## Expressions
They are CEL: bare in if, switch, forEach, while and until, and inside \${{ }} elsewhere. A lone placeholder keeps its type.

- In scope: inputs, steps.ID.output, .status and .error, context, item and index (in a loop), execution.id.
- An id with a dash: steps['my-id'].output. A key that may be absent: inputs.?note.orValue('').
- Inside YAML's { } or [ ], or with ": " in it, quote the value: { url: "\${{ inputs.url }}" }.
- A secret is \${{ secrets.NAME }}, only in an action's \`with\`. Never write one into a workflow.
`;
