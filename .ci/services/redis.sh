apt_install redis-server
redis_port=$(free_port)
redis-server --bind 127.0.0.1 --port "$redis_port" --dir "$SERVICES_DIR" --save '' >"$SERVICES_DIR/redis.log" 2>&1 &
echo $! >"$SERVICES_DIR/redis.pid"
wait_until redis-cli -h 127.0.0.1 -p "$redis_port" ping
export TEST_REDIS_URL="redis://127.0.0.1:$redis_port"
