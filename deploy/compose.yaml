# PostgreSQL, two orchestrators and two executors, behind one proxy.
#   export WAYBILL_TOKEN=$(openssl rand -hex 24) POSTGRES_PASSWORD=$(openssl rand -hex 24)
#   docker compose -f deploy/compose.yaml up --build
name: waybill

x-waybill: &waybill
  build: { context: .., dockerfile: deploy/Dockerfile }
  restart: unless-stopped
  # Reaps what is left of a script that was killed.
  init: true
  # Longer than shutdownTimeout, so that running actions can finish.
  stop_grace_period: 40s
  deploy: { replicas: 2 }
  depends_on:
    postgres: { condition: service_healthy }

x-settings: &settings
  WAYBILL_TOKEN: ${WAYBILL_TOKEN:?Set WAYBILL_TOKEN}
  WAYBILL_DATABASE_URL: postgres://waybill:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}@postgres:5432/waybill

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: waybill
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      # Over TCP: while it first sets itself up, the server listens on its socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, waybill]
      interval: 2s
      retries: 30

  orchestrator:
    <<: *waybill
    command: [orchestrator]
    environment:
      <<: *settings
      WAYBILL_EXECUTOR_URL: http://proxy:4401

  executor:
    <<: *waybill
    command: [executor]
    environment:
      <<: *settings
      WAYBILL_ORCHESTRATOR_URL: http://proxy:4400
      WAYBILL_PUBLIC_URL: ${WAYBILL_PUBLIC_URL:-http://127.0.0.1:4401}
      OPENACT_STEPFLOW_EVENT_ENDPOINT: ${OPENACT_STEPFLOW_EVENT_ENDPOINT:-}

  proxy:
    image: nginx:1.28
    restart: unless-stopped
    volumes: [./nginx.conf:/etc/nginx/nginx.conf:ro]
    ports: ["127.0.0.1:4400:4400", "127.0.0.1:4401:4401"]
    depends_on: [orchestrator, executor]

volumes:
  postgres:
