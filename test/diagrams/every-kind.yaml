name: every-kind
steps:
  - id: draft
    action: core.echo
    with: { confidence: 0.9 }
    minConfidence: 0.8
    onUncertain: { goto: review }
  - id: gather
    parallel:
      needs:
        - { id: a, set: { x: 1 } }
        - { id: b, needs: [], action: core.echo }
        - { id: c, needs: [a], action: core.echo }
        - { id: d, needs: [a, b], action: core.echo }
        - { id: e, needs: [c, b], action: core.echo }
      loops:
        - id: poll
          until: index >= 2
          maxIterations: 5
          steps:
            - { id: ask, action: core.echo }
            - { id: rest, sleep: 1ms }
        - id: never
          while: "false"
          steps:
            - { id: child, workflow: every-kind, wait: false }
  - id: pay
    action: core.fail
    with: { message: The card was declined }
    compensate: { action: core.echo }
    onFailure:
      fallback:
        - { id: invoice, action: core.echo }
  - id: route
    switch: "'eu'"
    cases:
      eu: [{ id: vat, set: { rate: 20 } }]
      "rest of world": [{ id: duty, set: { rate: 5 } }]
    default: [{ id: none, set: { rate: 0 } }]
  - id: review
    race:
      person: [{ id: approve, task: { title: Ship it?, options: [ship, hold] } }]
      robot: [{ id: verdict, signal: verdict }]
    onFailure: { goto: draft }
  - id: early
    if: context.rate == 0
    set: {}
    onSuccess: complete
  - { id: finish, action: core.echo }
onFailure:
  - { id: apologise, action: core.echo }
