# yaml-language-server: $schema=../../schemas/workflow.schema.json
name: fulfil-order
description: Looks up an order, charges it, and waits for a warehouse to ship it. `npm run demo` plays the shop.
inputs:
  type: object
  required: [shop, order]
  properties:
    shop: { type: string, description: The base URL of the shop's API. }
    order: { type: string }
steps:
  - id: order
    action: http.get
    with:
      url: ${{ inputs.shop }}/orders/${{ inputs.order }}

  # Every attempt carries the same Idempotency-Key, so a retry cannot charge twice.
  - id: charge
    action: http.post
    with:
      url: ${{ inputs.shop }}/charges
      body:
        order: ${{ inputs.order }}
        amount: ${{ steps.order.output.body.total }}
    timeout: 10s
    retry: { max: 3, backoff: exponential, delay: 200ms }

  - id: gift-note
    if: steps.order.output.body.gift
    set: { note: Enjoy! }

  # The warehouse gets a completion URL with the request, and calls it when the parcel has left.
  - id: ship
    action: core.external
    with:
      heartbeatTimeout: 30
      start:
        url: ${{ inputs.shop }}/shipments
        body:
          order: ${{ inputs.order }}
          note: ${{ context.?note.orValue('') }}
    timeout: 3d
outputs:
  charge: ${{ steps.charge.output.body.id }}
  tracking: ${{ steps.ship.output.tracking }}
