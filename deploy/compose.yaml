# PostgreSQL, Redis, two web processes and two workers. The host's nginx goes in front, with nginx.conf as it is.
# Settings go into deploy/.env; docs/administrators/server.md says which.
name: psiweb

x-psiweb: &psiweb
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgres://psiweb:${POSTGRES_PASSWORD:?set it in deploy/.env}@postgres/psiweb
    REDIS_URL: redis://redis:6379/0
    PSIWEB_URL: ${PSIWEB_URL:?set it in deploy/.env}
    PSIWEB_LOG_LEVEL: ${PSIWEB_LOG_LEVEL:-INFO}
    # As many as `replicas` below. The workers' jobs share 60% of the host's memory.
    PSIWEB_HOST_WORKERS: 2
    # The ports are published on the host's loopback only, so whoever connects is the proxy.
    PSIWEB_PROXIES: "*"
  volumes:
    - data:/data
  depends_on:
    upgrade:
      condition: service_completed_successfully
    redis:
      condition: service_started

services:
  upgrade:
    <<: *psiweb
    command: upgrade
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web-1:
    <<: *psiweb
    command: web --host 0.0.0.0
    ports: ["127.0.0.1:8001:8000"]

  web-2:
    <<: *psiweb
    command: web --host 0.0.0.0
    ports: ["127.0.0.1:8002:8000"]

  # Each starts its own side workers, for short jobs.
  worker:
    <<: *psiweb
    command: worker
    stop_grace_period: 30s
    deploy:
      replicas: 2

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: psiweb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username psiweb
      interval: 3s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    # It holds nothing that must last.
    command: ["redis-server", "--save", ""]

volumes:
  data:
  postgres:
