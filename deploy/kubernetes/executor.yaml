apiVersion: apps/v1
kind: Deployment
metadata:
  name: waybill-executor
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: waybill, app.kubernetes.io/component: executor }
  template:
    metadata:
      labels: { app.kubernetes.io/name: waybill, app.kubernetes.io/component: executor }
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
        - name: executor
          image: waybill
          args: [executor]
          ports:
            - { name: http, containerPort: 4400 }
          envFrom:
            - secretRef: { name: waybill }
          env:
            - { name: WAYBILL_ORCHESTRATOR_URL, value: "http://waybill-orchestrator:4400" }
            # Where external systems reach the executor to report completions.
            - { name: WAYBILL_PUBLIC_URL, value: "http://waybill-executor:4400" }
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
  name: waybill-executor
spec:
  selector: { app.kubernetes.io/name: waybill, app.kubernetes.io/component: executor }
  ports:
    - { name: http, port: 4400, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: waybill-executor
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: waybill, app.kubernetes.io/component: executor }
