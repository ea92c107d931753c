# yaml-language-server: $schema=../../schemas/workflow.schema.json
name: daily-report
description: Every weekday morning, runs region-report for each region at once and gathers the results.
triggers:
  - cron: 30 7 * * MON-FRI
    timezone: Europe/Paris
    overlap: skip
    missed: last
    input:
      day: ${{ schedule.time.substring(0, 10) }}
inputs:
  type: object
  properties:
    day: { type: string, default: today }
    regions:
      type: array
      items: { type: string }
      default: [north, south, east, overseas]
steps:
  - id: regions
    forEach: inputs.regions
    concurrency: 4
    steps:
      - id: report
        workflow: region-report
        with: { region: "${{ item }}", day: "${{ inputs.day }}" }
        # A region that fails leaves a gap, and does not hold back the others.
        onFailure:
          fallback:
            - id: gap
              set: { region: "${{ item }}", orders: null, problem: "${{ error.message }}" }

  - id: publish
    action: core.echo
    with:
      day: ${{ inputs.day }}
      regions: ${{ steps.regions.output }}
      missing: ${{ steps.regions.output.filter(r, r.orders == null).map(r, r.region) }}
