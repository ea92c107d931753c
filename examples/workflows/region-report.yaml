# yaml-language-server: $schema=../../schemas/workflow.schema.json
name: region-report
description: One region's part of daily-report.
inputs:
  type: object
  properties:
    region: { type: string, default: north }
    day: { type: string, default: today }
steps:
  # core.fail and core.echo stand in for a query, so that this runs offline.
  - id: outage
    if: inputs.region == 'overseas'
    action: core.fail
    with: { message: The overseas warehouse did not answer }
  - id: query
    action: core.echo
    with:
      region: ${{ inputs.region }}
      orders: ${{ size(inputs.region) * 7 }}
