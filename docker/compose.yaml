# Copy env.example to .env and fill it in. Put a proxy that ends TLS in front of port 8000.
name: outfall

x-outfall: &outfall
  build: {context: .., dockerfile: docker/Dockerfile}
  restart: unless-stopped
  init: true
  read_only: true
  tmpfs: [/tmp, /home/outfall/.cache:uid=10001]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file: [.env]
  environment:
    DATABASE_URL: postgresql://outfall:${POSTGRES_PASSWORD:?set it in .env}@postgres/outfall
    REDIS_URL: redis://redis:6379/0
  volumes: ["files:/data"]

x-after-web: &after-web  # The web service migrates the database.
  web: {condition: service_healthy}
  redis: {condition: service_healthy}

services:
  web:
    <<: *outfall
    command: [outfall, serve, --host, 0.0.0.0]
    ports: ["127.0.0.1:8000:8000"]
    depends_on:
      postgres: {condition: service_healthy}
    healthcheck:
      test: [CMD, outfall, health, web]
      start_period: 60s

  worker:
    <<: *outfall
    command: [outfall, worker, --concurrency, "2"]
    depends_on: *after-web
    stop_grace_period: 60s
    healthcheck:
      test: [CMD, outfall, health, worker]
      start_period: 60s

  scheduler:
    <<: *outfall
    command: [outfall, scheduler]
    depends_on: *after-web
    healthcheck:
      test: [CMD, outfall, health, scheduler]
      start_period: 60s

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: outfall
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, outfall]
      interval: 10s

  redis:
    image: redis:7.2
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --maxmemory-policy, noeviction]
    volumes: ["messages:/data"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 10s

volumes:
  database:
  files:
  messages:
