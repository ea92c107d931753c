# yaml-language-server: $schema=../../schemas/workflow.schema.json
name: onboard-customer
description: Screens a customer, has a person approve a large account, then waits for the identity provider to call back.
inputs:
  type: object
  properties:
    name: { type: string, default: Example Ltd }
    seats: { type: integer, minimum: 1, default: 120 }
timeout: 30d
# Two sign-ups of one customer must not run side by side.
concurrency: { key: "${{ inputs.name }}" }
steps:
  # core.echo stands in for your own services, so that this runs offline.
  - id: checks
    parallel:
      credit:
        - id: score
          action: core.echo
          with: { score: 710 }
      sanctions:
        - id: lookup
          action: core.echo
          with: { listed: false }

  - id: review
    if: inputs.seats > 50 || steps.score.output.score < 600
    task:
      title: Onboard ${{ inputs.name }} with ${{ inputs.seats }} seats?
      data: ${{ steps.checks.output }}
      options: [approve, reject]
      remindAfter: 1d
      timeout: 3d
      fallback: reject

  - id: rejected
    if: steps.review.status == 'completed' && steps.review.output.choice == 'reject'
    set: { onboarded: false }
    onSuccess: complete

  # The provider calls POST /api/v1/executions/{id}/signals/identity-verified.
  - id: identity
    signal: identity-verified
    timeout: 7d
    onFailure: escalate

  - id: account
    action: core.echo
    with:
      onboarded: true
      customer: ${{ inputs.name }}
      identity: ${{ steps.identity.output }}
