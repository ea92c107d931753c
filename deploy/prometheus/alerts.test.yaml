# promtool test rules deploy/prometheus/alerts.test.yaml
rule_files: [alerts.yaml]
tests:
  - name: two replicas that see the same dead letters raise one alert
    interval: 1m
    input_series:
      - { series: 'waybill_executor_outbox_dead{job="waybill", instance="a"}', values: 0x10 }
      - { series: 'waybill_orchestrator_outbox_dead{job="waybill", instance="a"}', values: 0 0 3x8 }
      - { series: 'waybill_orchestrator_outbox_dead{job="waybill", instance="b"}', values: 0 0 3x8 }
    alert_rule_test:
      - { eval_time: 1m, alertname: WaybillDeadLetters, exp_alerts: [] }
      - eval_time: 5m
        alertname: WaybillDeadLetters
        exp_alerts:
          - exp_labels: { job: waybill, severity: warning }
            exp_annotations:
              summary: 3 deliveries are dead
              description: See why with `waybill outbox list --status dead`, mend the receiver, then `waybill outbox redrive`.

  - name: a slow partner pages nobody, and a fifth of executions failing warns
    interval: 1m
    input_series:
      - { series: 'waybill_orchestrator_outbox_lag_seconds{job="waybill", kind="webhook"}', values: 0+60x30 }
      - { series: 'waybill_executions_total{job="waybill", status="failed"}', values: 0+1x30 }
      - { series: 'waybill_executions_total{job="waybill", status="completed"}', values: 0+4x30 }
    alert_rule_test:
      - { eval_time: 30m, alertname: WaybillCommandsStuck, exp_alerts: [] }
      - eval_time: 30m
        alertname: WaybillExecutionsFailing
        exp_alerts:
          - exp_labels: { job: waybill, severity: warning }
            exp_annotations:
              summary: 20% of executions fail
              description: Pick one from `waybill executions list --status failed`, then `waybill trace ID`.
