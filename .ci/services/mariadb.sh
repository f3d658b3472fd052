apt_install mariadb-server
mariadb_port=$(free_port)
install -d -o mysql "$SERVICES_DIR/mariadb"
mariadb-install-db --no-defaults --user=mysql --datadir="$SERVICES_DIR/mariadb" \
  --auth-root-authentication-method=normal --skip-test-db >/dev/null
mariadbd --no-defaults --user=mysql --datadir="$SERVICES_DIR/mariadb" --socket="$SERVICES_DIR/mariadb/socket" \
  --bind-address=127.0.0.1 --port="$mariadb_port" --max-connections=300 >"$SERVICES_DIR/mariadb.log" 2>&1 &
echo $! >"$SERVICES_DIR/mariadb.pid"
wait_until mariadb-admin --no-defaults -h 127.0.0.1 -P "$mariadb_port" -u root ping
export TEST_MYSQL_URL="mysql://root@127.0.0.1:$mariadb_port/mysql"
