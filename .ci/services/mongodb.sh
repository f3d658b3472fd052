# No real mongod comes from Debian or npm. SecantusDB speaks its protocol over the same storage engine, and is run twice:
# as a standalone server, and as a replica set for transactions. Set both URLs to test on MongoDB itself.
start_mongodb() {
  local name=$1 port=$2
  shift 2
  "$SERVICES_DIR/secantus/bin/secantusd-py" --host 127.0.0.1 --port "$port" --storage-path "$SERVICES_DIR/$name" \
    --cache-size 256M --log-level WARNING "$@" >"$SERVICES_DIR/$name.log" 2>&1 &
  echo $! >"$SERVICES_DIR/$name.pid"
  wait_until bash -c "</dev/tcp/127.0.0.1/$port"
}

if [ -z "${TEST_MONGODB_URL:-}" ] || [ -z "${TEST_MONGODB_REPLICA_SET_URL:-}" ]; then
  python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv
  python3 -m venv "$SERVICES_DIR/secantus"
  "$SERVICES_DIR/secantus/bin/pip" install --quiet --disable-pip-version-check secantusdb==0.7.0b3
fi
if [ -z "${TEST_MONGODB_URL:-}" ]; then
  mongodb_port=$(free_port)
  start_mongodb mongodb "$mongodb_port" --standalone
  export TEST_MONGODB_URL="mongodb://127.0.0.1:$mongodb_port"
fi
if [ -z "${TEST_MONGODB_REPLICA_SET_URL:-}" ]; then
  mongodb_port=$(free_port)
  start_mongodb mongodb-replica-set "$mongodb_port"
  export TEST_MONGODB_REPLICA_SET_URL="mongodb://127.0.0.1:$mongodb_port"
fi
