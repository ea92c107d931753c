apiVersion: apps/v1
kind: Deployment
metadata:
  name: waybill-orchestrator
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: waybill, app.kubernetes.io/component: orchestrator }
  template:
    metadata:
      labels: { app.kubernetes.io/name: waybill, app.kubernetes.io/component: orchestrator }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "4400" }
    spec:
      # Service links would add WAYBILL_* variables, which are read as settings.
      enableServiceLinks: false
      automountServiceAccountToken: false
      # Longer than shutdownTimeout, so that work in progress can finish.
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: orchestrator
          image: waybill
          args: [orchestrator]
          ports:
            - { name: http, containerPort: 4400 }
          envFrom:
            - secretRef: { name: waybill }
          env:
            - { name: WAYBILL_EXECUTOR_URL, value: "http://waybill-executor:4400" }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 150
          # Liveness does not ask the database: restarting would not bring it back.
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 10
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 3
            timeoutSeconds: 6
          resources:
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
---
apiVersion: v1
kind: Service
metadata:
  name: waybill-orchestrator
spec:
  selector: { app.kubernetes.io/name: waybill, app.kubernetes.io/component: orchestrator }
  ports:
    - { name: http, port: 4400, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: waybill-orchestrator
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: waybill, app.kubernetes.io/component: orchestrator }
