# API_KEYS=me:admin:<a long random secret> docker compose up --build
x-app: &app
  build: .
  init: true
  restart: unless-stopped
  # Longer than SHUTDOWN_SECONDS, so that the chunk in hand commits.
  stop_grace_period: 30s
  # The nodes share no volume. Their files lie in the bucket.
  depends_on:
    minio:
      condition: service_healthy
    postgres:
      condition: service_healthy
    mongodb:
      condition: service_healthy

x-settings: &settings
  API_KEYS: ${API_KEYS:?set API_KEYS to name:admin:secret}
  # The password is kept out of the addresses, where a / or # in it would need encoding.
  PGPASSWORD: ${POSTGRES_PASSWORD:-chunkwise}
  DATABASE_URL: postgres://chunkwise@postgres/chunkwise
  MONGODB_URL: mongodb://mongodb/chunkwise
  STORAGE_URL: s3://chunkwise
  AWS_ENDPOINT_URL: http://minio:9000
  AWS_ACCESS_KEY_ID: chunkwise
  AWS_SECRET_ACCESS_KEY: ${MINIO_PASSWORD:-chunkwise}
  S3_TARGETS: ${S3_TARGETS:-}
  SFTP_TARGETS: ${SFTP_TARGETS:-}
  HTTP_ENDPOINTS: ${HTTP_ENDPOINTS:-}
  INBOXES: ${INBOXES:-}
  NOTIFY: ${NOTIFY:-}
  JOBS: ${JOBS:-}
  QUEUE_URL: postgres://chunkwise@postgres/chunkwise

services:
  api:
    <<: *app
    environment:
      <<: *settings
      ROLE: api
    ports:
      - 127.0.0.1:3000:3000

  worker:
    <<: *app
    environment:
      <<: *settings
      ROLE: worker
    deploy:
      replicas: 2

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: chunkwise
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-chunkwise}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready -h 127.0.0.1 -U chunkwise
      interval: 2s
      retries: 30

  minio:
    image: minio/minio:RELEASE.2025-01-20T14-49-07Z
    restart: unless-stopped
    # A folder in MinIO's volume is a bucket.
    entrypoint: [sh, -c, mkdir -p /data/chunkwise && exec minio server /data]
    environment:
      MINIO_ROOT_USER: chunkwise
      MINIO_ROOT_PASSWORD: ${MINIO_PASSWORD:-chunkwise}
      MINIO_UPDATE: 'off'
    volumes:
      - minio:/data
    healthcheck:
      test: mc ready local
      interval: 2s
      retries: 30

  mongodb:
    image: mongo:7
    restart: unless-stopped
    volumes:
      - mongodb:/data/db
    healthcheck:
      test: mongosh --quiet --host mongodb --eval 'db.runCommand("ping")'
      interval: 5s
      retries: 30

volumes:
  minio:
  mongodb:
  postgres:
