# There are no default secrets: docs/operations.md shows how to make them, in .env.
# The passwords go into URLs, so keep them to letters and digits.

x-trimtab: &trimtab
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 45s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

x-settings: &settings
  DATABASE_URL: postgres://trimtab:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/trimtab
  REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379
  TRIMTAB_REQUESTS_PER_MINUTE: ${TRIMTAB_REQUESTS_PER_MINUTE:-}
  TRIMTAB_ALLOW_PRIVATE_WEBHOOKS: ${TRIMTAB_ALLOW_PRIVATE_WEBHOOKS:-}
  TRIMTAB_LOG_LEVEL: ${TRIMTAB_LOG_LEVEL:-}

x-probe: &probe
  interval: 10s
  timeout: 10s
  start_period: 60s

services:
  api:
    <<: *trimtab
    command: [serve, --role, api]
    environment:
      <<: *settings
      TRIMTAB_ROOT_KEY: ${TRIMTAB_ROOT_KEY:?set it in .env}
      TRIMTAB_METRICS_KEY: ${TRIMTAB_METRICS_KEY:-}
    # Loopback only: keys travel in headers, so put a TLS proxy in front.
    ports: ['127.0.0.1:${PORT:-3000}:3000']
    healthcheck:
      <<: *probe
      test: [CMD, trimtab, health, --role, api]

  worker:
    <<: *trimtab
    command: [serve, --role, worker]
    environment: *settings
    healthcheck:
      <<: *probe
      # The check gives this container's worker a job, and allows a busy one 15 s.
      timeout: 30s
      test: [CMD, trimtab, health, --role, worker]

  postgres:
    image: postgres:18
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: trimtab
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      <<: *probe
      # Over TCP: while the image sets itself up, a temporary server answers on the socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=trimtab]

  redis:
    image: redis:7
    restart: unless-stopped
    # No volume: pending work is recorded in Postgres, so Redis may come back empty.
    command:
      [redis-server, --maxmemory-policy, noeviction, --requirepass, '${REDIS_PASSWORD:?set it in .env}']
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      <<: *probe
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]

volumes:
  postgres:
