# yaml-language-server: $schema=../../schemas/workflow.schema.json
name: hello
description: The smallest trip through the loop. One command goes out and its outcome comes back.
inputs:
  type: object
  properties:
    name: { type: string, default: world }
steps:
  - id: greet
    action: core.echo
    with:
      greeting: Hello, ${{ inputs.name }}!
  - id: pause
    sleep: 100ms
  - id: measure
    set:
      length: ${{ size(steps.greet.output.greeting) }}
outputs:
  greeting: ${{ context.greeting }}
  length: ${{ context.length }}
