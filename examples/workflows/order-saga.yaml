# yaml-language-server: $schema=../../schemas/workflow.schema.json
name: order-saga
description: 'Reserves, charges and ships. With the input {"carrierDown": true}, shipping fails and the rest is undone.'
inputs:
  type: object
  properties:
    order: { type: string, default: A-1001 }
    items:
      type: array
      items: { type: string }
      default: [lamp, desk]
    carrierDown: { type: boolean, default: false }
steps:
  # core.echo and core.fail stand in for your own services, so that this runs offline.
  - id: stock
    forEach: inputs.items
    steps:
      - id: reserve
        action: core.echo
        with: { reservation: "${{ inputs.order }}/${{ item }}" }
        compensate:
          action: core.echo
          with: { release: "${{ steps.reserve.output.reservation }}" }

  - id: charge
    action: core.echo
    with: { payment: "pay-${{ inputs.order }}" }
    compensate:
      action: core.echo
      with: { refund: "${{ steps.charge.output.payment }}" }

  - id: shipping
    switch: inputs.carrierDown
    cases:
      true:
        - id: ship
          action: core.fail
          with: { message: The carrier is down, retryable: true }
          retry: { max: 2, delay: 100ms }
    default:
      - id: ship
        action: core.echo
        with: { tracking: PARCEL-7 }

onFailure:
  - id: apologise
    action: core.echo
    with:
      message: "We could not send ${{ inputs.order }}: ${{ error.message }}"

outputs:
  payment: ${{ steps.charge.output.payment }}
  tracking: ${{ steps.ship.output.tracking }}
