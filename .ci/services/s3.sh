# MinIO, as an S3 server that honours multipart uploads, ranges and conditional requests. It calls nobody.
conda_install "$SERVICES_DIR/minio-programs" minio-server
export TEST_MINIO="$SERVICES_DIR/minio-programs/bin/minio"
s3_port=$(free_port)
s3_secret=$(node -p "crypto.randomBytes(12).toString('hex')")
mkdir "$SERVICES_DIR/s3"
MINIO_ROOT_USER=chunkwise MINIO_ROOT_PASSWORD="$s3_secret" MINIO_UPDATE=off MINIO_CALLHOME_ENABLE=off MINIO_BROWSER=off \
  "$TEST_MINIO" server --quiet --address "127.0.0.1:$s3_port" \
  --certs-dir "$SERVICES_DIR/s3-certs" "$SERVICES_DIR/s3" >"$SERVICES_DIR/s3.log" 2>&1 &
echo $! >"$SERVICES_DIR/s3.pid"
wait_until node -e "fetch('http://127.0.0.1:$s3_port/minio/health/cluster').then(({ ok }) => process.exit(ok ? 0 : 1))"
export TEST_S3_URL="http://chunkwise:$s3_secret@127.0.0.1:$s3_port"
export AWS_EC2_METADATA_DISABLED=true
