name: win-back
description: Drafts a mail to a customer who has gone quiet, and sends it once someone approves in Slack.
inputs:
  type: object
  required: [customerId]
  properties:
    customerId: { type: integer }
steps:
  - id: lookUp
    action: sql.query
    with:
      connection: crm
      query: SELECT name, email, city, last_service FROM customers WHERE id = :id
      params:
        id: ${{ inputs.customerId }}

  - id: customer
    set: ${{ steps.lookUp.output.rows[0] }}

  - id: draft
    action: llm.draft
    with:
      prompt: Write a short mail to {{name}} in {{city}}, who last used our {{last_service}} service.
    retry: { max: 3 }
    minConfidence: 0.8
    onUncertain: escalateTier

  - id: review
    task:
      title: Send this to ${{ context.name }}?
      description: ${{ steps.draft.output.text }}
      options: [approve, reject]
      notify: "#approvals"
      remindAfter: 4h
      timeout: 2d
      fallback: reject

  - id: send
    if: steps.review.output.choice == 'approve'
    action: email.send
    with:
      to: ${{ context.email }}
      subject: ${{ steps.draft.output.?subject.orValue('We miss you') }}
      text: ${{ steps.draft.output.text }}
    delivery: at-most-once
outputs:
  sent: ${{ steps.send.status == 'completed' }}
  decidedBy: ${{ steps.review.output.decidedBy }}
