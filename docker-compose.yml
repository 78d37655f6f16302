# The server profile. docs/deployment.md says what to put in .env, and how to add HTTPS.
name: elicit

x-elicit: &elicit
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes: ["data:/data"]
  environment:
    ELICIT_URL: ${ELICIT_URL:?Set ELICIT_URL in .env}
    ELICIT_SECRET_KEY: ${ELICIT_SECRET_KEY:?Set ELICIT_SECRET_KEY in .env}
    ELICIT_PROXIES: ${ELICIT_PROXIES:-0}
    ELICIT_ALLOWED_HOSTS: ${ELICIT_ALLOWED_HOSTS:-}
    DATABASE_URL: postgres://elicit:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres:5432/elicit
    REDIS_URL: redis://redis:6379/0
    EMAIL_URL: ${EMAIL_URL:-}
    ELICIT_MAIL_FROM: ${ELICIT_MAIL_FROM:-}
    WEB_CONCURRENCY: ${WEB_CONCURRENCY:-2}
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-checked: &checked
  interval: 30s
  timeout: 15s
  start_period: 60s

services:
  migrate:
    <<: *elicit
    command: elicit manage migrate --no-input
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *elicit
    command: gunicorn -c python:elicit.gunicorn
    # For several containers, give a range of as many ports, such as 8000-8002.
    ports: ["127.0.0.1:${ELICIT_PORTS:-8000}:8000"]
    healthcheck:
      <<: *checked
      test:
        - CMD
        - python
        - -c
        - |
          from http.client import HTTPConnection
          web = HTTPConnection("127.0.0.1:8000")
          web.request("GET", "/healthz")
          reply = web.getresponse()
          print(reply.read().decode(), end="")
          raise SystemExit(reply.status != 200)

  worker-short:
    <<: *elicit
    command: celery -A elicit.celery worker --queues short --hostname short@%h --concurrency 2 --loglevel info
    healthcheck:
      <<: *checked
      test: celery --broker "$$REDIS_URL" inspect ping --timeout 5 --destination "short@$$(hostname)"

  worker-long:
    <<: *elicit
    command: celery -A elicit.celery worker --queues long --hostname long@%h --concurrency 1 --loglevel info
    # When the processors are all busy, a live room comes first.
    cpu_shares: 16
    healthcheck:
      <<: *checked
      test: celery --broker "$$REDIS_URL" inspect ping --timeout 5 --destination "long@$$(hostname)"

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: elicit
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, since the image's first start runs a passing server on the socket alone.
      test: pg_isready --host 127.0.0.1 --port 5432 --username elicit
      interval: 5s
      start_period: 60s

  redis:
    image: redis:7
    restart: unless-stopped
    command: redis-server --appendonly yes
    volumes: ["redis:/data"]
    healthcheck:
      test: redis-cli -p 6379 ping | grep PONG
      interval: 5s

volumes:
  data:
  postgres:
  redis:
