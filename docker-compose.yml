# Needs a .env file beside it: see docs/operations.md.
name: assetdb

x-app: &app
  build: .
  restart: unless-stopped
  init: true
  environment:
    DATABASE_URL: postgresql://assetdb:${POSTGRES_PASSWORD:?set it in .env}@postgres/assetdb
    REDIS_URL: redis://redis/0
    ASSETDB_SECRET_KEY: ${ASSETDB_SECRET_KEY:?set it in .env}
    ASSETDB_URL: ${ASSETDB_URL:-http://127.0.0.1:8000}
    ASSETDB_ALLOWED_HOSTS: ${ASSETDB_ALLOWED_HOSTS:-}
    ASSETDB_TIME_ZONE: ${ASSETDB_TIME_ZONE:-}
    ASSETDB_EMAIL_FROM: ${ASSETDB_EMAIL_FROM:-}
    EMAIL_URL: ${EMAIL_URL:-}
    ASSETDB_OIDC_ISSUER: ${ASSETDB_OIDC_ISSUER:-}
    ASSETDB_OIDC_CLIENT_ID: ${ASSETDB_OIDC_CLIENT_ID:-}
    ASSETDB_OIDC_CLIENT_SECRET: ${ASSETDB_OIDC_CLIENT_SECRET:-}
    ASSETDB_OIDC_GROUPS: ${ASSETDB_OIDC_GROUPS:-}
    ASSETDB_OIDC_GROUPS_CLAIM: ${ASSETDB_OIDC_GROUPS_CLAIM:-}
    ASSETDB_OIDC_SCOPES: ${ASSETDB_OIDC_SCOPES:-}
    ASSETDB_OIDC_NAME: ${ASSETDB_OIDC_NAME:-}
  volumes:
    - data:/data
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  migrate:
    <<: *app
    command: [assetdb, migrate, --no-input]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *app
    command: [assetdb, serve, --host, 0.0.0.0, --port, "8000"]
    ports:
      - 127.0.0.1:8000:8000 # for a TLS proxy on this host
    healthcheck:
      # Only its own part, so that a worker's fault does not mark the web service unhealthy.
      test:
        - CMD
        - python
        - -c
        - >-
          import http.client as h, json; c = h.HTTPConnection("127.0.0.1:8000"); c.request("GET", "/healthz");
          assert json.load(c.getresponse())["database"] == "ok"
      interval: 30s
      start_period: 60s

  worker:
    <<: *app
    # Imports take one process at most, and mail one, so that one is always free to reassess.
    command: [celery, -A, config.celery, worker, --concurrency, "3"]
    healthcheck:
      test: [CMD-SHELL, "celery -A config.celery inspect ping --timeout 10 -d celery@$$(hostname)"]
      interval: 60s
      timeout: 40s
      start_period: 60s

  beat:
    <<: *app
    command: [celery, -A, config.celery, beat]
    healthcheck:
      # Sweeps happen only while beat asks for them.
      test: [CMD, python, -c, "import urllib.request as u; u.urlopen('http://web:8000/healthz')"]
      interval: 60s
      start_period: 90s

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: assetdb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, assetdb]
      interval: 10s

  redis:
    image: redis:7
    restart: unless-stopped
    # It holds nothing that the database does not know.
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 10s

volumes:
  data:
  postgres:
