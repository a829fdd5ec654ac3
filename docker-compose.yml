# pr-shepherd with a Temporal of its own. docs/operate/service.md says what goes into .env.
x-temporal: &temporal
  TEMPORAL_ADDRESS: temporal:7233
  TEMPORAL_NAMESPACE: pr-shepherd

x-shepherd: &shepherd
  build: .
  restart: unless-stopped
  # A worker takes up to 15 seconds to call off its agents, after the last delivery has been answered.
  stop_grace_period: 30s
  environment:
    <<: *temporal
    TEMPORAL_UI_URL: ${TEMPORAL_UI_URL:-http://127.0.0.1:8233}
    GITHUB_APP_ID: ${GITHUB_APP_ID:-}
    GITHUB_APP_PRIVATE_KEY: ${GITHUB_APP_PRIVATE_KEY:-}
    GITHUB_WEBHOOK_SECRET: ${GITHUB_WEBHOOK_SECRET:-}
    GITHUB_API_URL: ${GITHUB_API_URL:-}
    GH_TOKEN: ${GH_TOKEN:-}
  volumes:
    - ./deploy/pr-shepherd.yml:/home/node/.pr-shepherdrc.yml:ro
    # A volume for each container: checkouts and transcripts are not shared.
    - /var/lib/pr-shepherd
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:3000/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    interval: 15s
    start_period: 30s
  depends_on:
    temporal-namespace: { condition: service_completed_successfully }

services:
  shepherd:
    <<: *shepherd
    command: [serve, --host, 0.0.0.0, --port, '3000']
    ports: ['127.0.0.1:3000:3000']

  # More of them: docker compose --profile workers up --scale worker=3
  worker:
    <<: *shepherd
    command: [worker, --host, 0.0.0.0, --port, '3000']
    profiles: [workers]

  postgres:
    image: postgres:16.10
    restart: unless-stopped
    environment:
      POSTGRES_USER: temporal
      POSTGRES_PASSWORD: &password ${POSTGRES_PASSWORD:-temporal}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      # Over TCP, which the image opens only after it has set the database up.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, temporal]
      interval: 2s
      retries: 60

  temporal-schema:
    image: &tools temporalio/admin-tools:1.32.2
    entrypoint: [sh, /deploy/temporal-schema.sh]
    environment:
      SQL_PASSWORD: *password
    volumes: [./deploy:/deploy:ro]
    depends_on:
      postgres: { condition: service_healthy }

  temporal:
    image: temporalio/server:1.32.2
    restart: unless-stopped
    environment:
      DB: postgres12
      DB_PORT: '5432'
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: temporal
      POSTGRES_PWD: *password
      BIND_ON_IP: 0.0.0.0
      # It cannot be changed after the first start.
      NUM_HISTORY_SHARDS: ${NUM_HISTORY_SHARDS:-16}
      DYNAMIC_CONFIG_FILE_PATH: /deploy/temporal-dynamic-config.yml
    volumes: [./deploy:/deploy:ro]
    ports: ['127.0.0.1:7233:7233']
    healthcheck:
      test: [CMD, nc, -z, localhost, '7233']
      interval: 2s
      retries: 60
    depends_on:
      temporal-schema: { condition: service_completed_successfully }

  temporal-namespace:
    image: *tools
    entrypoint: [sh, /deploy/temporal-namespace.sh]
    environment: *temporal
    volumes: [./deploy:/deploy:ro]
    depends_on:
      temporal: { condition: service_healthy }

  temporal-ui:
    image: temporalio/ui:2.56.1
    restart: unless-stopped
    environment:
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_DEFAULT_NAMESPACE: pr-shepherd
      # Or the browser drops its cookie on plain HTTP, and no answer can be sent.
      TEMPORAL_CSRF_COOKIE_INSECURE: 'true'
    ports: ['127.0.0.1:8233:8080']
    depends_on:
      temporal: { condition: service_healthy }

volumes:
  postgres:
