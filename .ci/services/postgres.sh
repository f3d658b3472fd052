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
