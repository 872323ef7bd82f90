# The hosted demo. Settings go in a file .env beside this one: see docs/hosting.md.
x-windprofile: &windprofile
  build: .
  env_file:
    - path: .env
      required: false
  environment:
    WINDPROFILE_HOSTED: "true"
    WINDPROFILE_REDIS_URL: redis://redis:6379/0
  volumes:
    - datasets:/data
  depends_on:
    - redis
  restart: unless-stopped

services:
  web:
    <<: *windprofile
    command:
      - gunicorn
      - windprofile.app:server
      - --bind=0.0.0.0:8050
      - --workers=2
      - --threads=48
      - --preload
      - --config=python:windprofile.server.warming
      - --no-control-socket
    ports:
      - ${PUBLISH:-127.0.0.1:8050}:8050

  worker:
    <<: *windprofile
    command:
      - celery
      - --app=windprofile.server.worker
      - worker
      - --concurrency=3
      - --loglevel=INFO
      - --without-gossip
      - --without-mingle
    healthcheck:
      disable: true # The image's check is for the web server.

  # Only a cache and a queue, so nothing is saved. Results expire and may be evicted;
  # the queue, and the state of jobs and rates, stay.
  # Its entries are unpickled: never publish its port.
  redis:
    image: redis:7-alpine
    command:
      - redis-server
      - --port
      - "6379"
      - --save
      - ""
      - --maxmemory
      - 256mb
      - --maxmemory-policy
      - volatile-lru
    restart: unless-stopped

volumes:
  datasets:
