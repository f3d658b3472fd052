apt_install postgresql
postgres_bin=$(ls -d /usr/lib/postgresql/*/bin | tail -n 1)
postgres_port=$(free_port)
install -d -o postgres "$SERVICES_DIR/postgres"
(
  cd "$SERVICES_DIR/postgres"
  runuser -u postgres -- "$postgres_bin/initdb" -D data -A trust -E UTF8 --locale=C.UTF-8 --no-sync >/dev/null
  runuser -u postgres -- "$postgres_bin/pg_ctl" -D data -l log -w start \
    -o "-p $postgres_port -h 127.0.0.1 -k '$PWD' -c max_connections=300" >/dev/null
)
head -n 1 "$SERVICES_DIR/postgres/data/postmaster.pid" >"$SERVICES_DIR/postgres.pid"
export TEST_POSTGRES_URL="postgres://postgres@127.0.0.1:$postgres_port/postgres"

# Money is written with a decimal comma in the first locale, and has no decimal places in the second.
apt_install locales
for locale in de_DE ja_JP; do
  localedef --no-archive -i "$locale" -f UTF-8 "$locale.UTF-8"
done
export TEST_POSTGRES_LOCALES=de_DE.UTF-8,ja_JP.UTF-8

# PgBouncer in transaction mode, in front of that server.
apt_install pgbouncer
pgbouncer_dir="$SERVICES_DIR/pgbouncer"
pgbouncer_port=$(free_port)
install -d -o postgres "$pgbouncer_dir"
echo '"postgres" ""' >"$pgbouncer_dir/users.txt"
cat >"$pgbouncer_dir/pgbouncer.ini" <<CONFIG
[databases]
* = host=127.0.0.1 port=$postgres_port

[pgbouncer]
listen_addr = 127.0.0.1
listen_port = $pgbouncer_port
unix_socket_dir =
auth_type = trust
auth_file = $pgbouncer_dir/users.txt
pool_mode = transaction
max_client_conn = 300
CONFIG
/usr/sbin/pgbouncer -u postgres "$pgbouncer_dir/pgbouncer.ini" >"$SERVICES_DIR/pgbouncer.log" 2>&1 &
echo $! >"$SERVICES_DIR/pgbouncer.pid"
wait_until bash -c "</dev/tcp/127.0.0.1/$pgbouncer_port"
export TEST_PGBOUNCER_URL="postgres://postgres@127.0.0.1:$pgbouncer_port/postgres"
