# RabbitMQ. Erlang's port mapper and its distribution port are bound to loopback too.
rabbitmq_dir="$SERVICES_DIR/rabbitmq"
rabbitmq_port=$(free_port)
conda_install "$rabbitmq_dir" 'rabbitmq-server=4.2'
cat >"$rabbitmq_dir/rabbitmq.conf" <<CONF
listeners.tcp.1 = 127.0.0.1:$rabbitmq_port
distribution.listener.interface = 127.0.0.1
default_user = chunkwise
default_pass = test-password
vm_memory_high_watermark.absolute = 512MB
max_message_size = 1048576
CONF
echo '[].' >"$rabbitmq_dir/enabled_plugins"
(
  export PATH="$rabbitmq_dir/bin:$PATH" HOME="$rabbitmq_dir" ERL_EPMD_ADDRESS=127.0.0.1
  ERL_EPMD_PORT=$(free_port)
  RABBITMQ_DIST_PORT=$(free_port)
  export ERL_EPMD_PORT RABBITMQ_DIST_PORT RABBITMQ_NODENAME=test@localhost
  export RABBITMQ_CONFIG_FILE="$rabbitmq_dir/rabbitmq.conf" RABBITMQ_ENABLED_PLUGINS_FILE="$rabbitmq_dir/enabled_plugins"
  export RABBITMQ_MNESIA_BASE="$rabbitmq_dir/data" RABBITMQ_LOG_BASE="$rabbitmq_dir/log" RABBITMQ_LOGS=-
  export RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS='+S 1:1 -kernel inet_dist_use_interface {127,0,0,1}'
  # Erlang would start its port mapper as a daemon, which nothing would stop.
  epmd >"$SERVICES_DIR/epmd.log" 2>&1 &
  echo $! >"$SERVICES_DIR/epmd.pid"
  wait_until epmd -names
  rabbitmq-server >"$SERVICES_DIR/rabbitmq.log" 2>&1 &
  echo $! >"$SERVICES_DIR/rabbitmq.pid"
)
wait_until grep -q 'Server startup complete' "$SERVICES_DIR/rabbitmq.log"
export TEST_RABBITMQ_URL="amqp://chunkwise:test-password@127.0.0.1:$rabbitmq_port"
