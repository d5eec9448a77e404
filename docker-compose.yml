# See docs/operations.md. Ports are published on loopback only.
services:
  postgres:
    image: postgres:17.6
    environment:
      POSTGRES_USER: payloom
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=payloom]
      interval: 5s
      retries: 30
    restart: unless-stopped

  temporal:
    image: temporalio/auto-setup:1.29.1
    depends_on:
      postgres: { condition: service_healthy }
    environment:
      DB: postgres12
      DB_PORT: "5432"
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: payloom
      POSTGRES_PWD: ${POSTGRES_PASSWORD}
    ports: ["127.0.0.1:7233:7233"]
    healthcheck:
      test: [CMD, temporal, operator, namespace, describe, --namespace=default, "--address=temporal:7233"]
      interval: 5s
      retries: 60
    restart: unless-stopped

  temporal-ui:
    image: temporalio/ui:2.34.0
    depends_on:
      temporal: { condition: service_healthy }
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    ports: ["127.0.0.1:8233:8080"]
    healthcheck:
      test: [CMD, wget, --quiet, --spider, "http://127.0.0.1:8080"]
      interval: 10s
      retries: 30
    restart: unless-stopped

  worker:
    build: .
    # The office's files are readable by their owner alone, so the worker runs as that user.
    user: ${OFFICE_USER:?Set OFFICE_USER to the owner of ./office, as uid:gid}
    init: true
    command: [sh, -c, payloom apply && exec payloom worker]
    depends_on:
      temporal: { condition: service_healthy }
    environment:
      DATABASE_URL: postgres://payloom:${POSTGRES_PASSWORD}@postgres/payloom
      TEMPORAL_ADDRESS: temporal:7233
      PAYLOOM_KEY: ${PAYLOOM_KEY:?Set PAYLOOM_KEY}
      PAYLOOM_MONITOR: "9464"
      PAYLOOM_TEMPORAL_UI: http://127.0.0.1:8233
    volumes: ["./office:/office"]
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:9464/health').then((r) => process.exit(r.ok ? 0 : 1))"]
      interval: 30s
      timeout: 20s
      start_period: 60s
    stop_grace_period: 1m
    restart: unless-stopped

volumes:
  postgres:
