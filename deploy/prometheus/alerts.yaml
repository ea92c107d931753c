# Gauges that are read from the store are the same on every replica, so they take max; the others take sum.
groups:
  - name: waybill
    rules:
      - alert: WaybillDown
        expr: up{job=~"waybill.*"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer"
          description: Nothing that it accepted is lost. Read its log, then start it again.

      - alert: WaybillRequestsFailing
        expr: |
          sum by (job) (rate(waybill_requests_total{code=~"5.."}[5m]))
            / sum by (job) (rate(waybill_requests_total[5m])) > 0.02
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests fail"
          description: A 503 means that the database is unreachable or its disk is full. For a 500, read the log.

      - alert: WaybillOverloaded
        expr: >-
          sum by (job) (rate(waybill_requests_shed_total[5m])) > 0
          or sum by (job) (rate(waybill_requests_total{code="429"}[5m])) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Work is being refused with 429
          description: Raise maxInFlight, or add replicas.

      - alert: WaybillDeadLetters
        expr: max by (job) (waybill_executor_outbox_dead) > 0 or max by (job) (waybill_orchestrator_outbox_dead) > 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value }} deliveries are dead"
          description: See why with `waybill outbox list --status dead`, mend the receiver, then `waybill outbox redrive`.

      - alert: WaybillCommandsStuck
        expr: max by (job) (waybill_orchestrator_outbox_lag_seconds{kind="command"}) > 60
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: A command has waited {{ $value | humanizeDuration }} for its executor
          description: The executor is down, or its address or token is wrong. See `waybill outbox list --status pending`.

      - alert: WaybillEventsStuck
        expr: |
          max by (job) (waybill_executor_outbox_lag_seconds{kind="event"}) > 120
            or max by (job) (waybill_orchestrator_outbox_lag_seconds{kind="event"}) > 120
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: An event has waited {{ $value | humanizeDuration }} to be delivered
          description: Its receiver is down, or none is configured. See `waybill outbox list --status pending`.

      - alert: WaybillPartnerBehind
        expr: max by (job) (waybill_orchestrator_outbox_lag_seconds{kind="webhook"}) > 3600
        for: 15m
        labels: { severity: info }
        annotations:
          summary: A partner has been owed an event for {{ $value | humanizeDuration }}
          description: Its endpoint is failing, or its subscription is paused.

      - alert: WaybillExecutionsFailing
        expr: |
          sum by (job) (rate(waybill_executions_total{status="failed"}[15m]))
            / sum by (job) (rate(waybill_executions_total[15m])) > 0.1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value | humanizePercentage }} of executions fail"
          description: Pick one from `waybill executions list --status failed`, then `waybill trace ID`.

      - alert: WaybillRunsTimingOut
        expr: |
          sum by (job, action) (rate(waybill_runs_total{status="timed_out"}[15m]))
            / sum by (job, action) (rate(waybill_runs_total[15m])) > 0.05
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value | humanizePercentage }} of the runs of {{ $labels.action }} time out"
          description: Pick one from `waybill runs list --status timed_out`. `waybill trace ID` shows its last heartbeats.

      - alert: WaybillBreakerOpen
        expr: max by (job) (waybill_breakers_open) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: A destination keeps failing and is no longer called
          description: "`waybill overview` names it."

      - alert: WaybillWorkWaiting
        expr: max by (job) (waybill_work_wait_seconds) > 300
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: An execution has waited {{ $value | humanizeDuration }} for a worker
          description: No worker has its workflow, or all are full. Start one.

      - alert: WaybillTimersLate
        expr: max by (job) (waybill_timer_lag_seconds) > 60
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Sleeps, retries and timeouts are {{ $value | humanizeDuration }} late
          description: The orchestrator or its database cannot keep up.

      - alert: WaybillPluginDown
        expr: max by (job) (waybill_plugins_down) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: A plugin is not running
          description: The executor's log says why it stopped.
