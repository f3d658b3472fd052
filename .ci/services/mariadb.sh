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

# A second server, with every setting that has been seen to damage data, in a zone that puts its clocks back.
apt_install tzdata
unusual_port=$(free_port)
unusual_dir="$SERVICES_DIR/mariadb-unusual"
install -d -o mysql "$unusual_dir"
mariadb-install-db --no-defaults --user=mysql --datadir="$unusual_dir" \
  --auth-root-authentication-method=normal --skip-test-db >/dev/null
TZ=Europe/Berlin mariadbd --no-defaults --user=mysql --datadir="$unusual_dir" --socket="$unusual_dir/socket" \
  --bind-address=127.0.0.1 --port="$unusual_port" \
  --sql-mode=ANSI_QUOTES,NO_BACKSLASH_ESCAPES,EMPTY_STRING_IS_NULL,PAD_CHAR_TO_FULL_LENGTH,NO_ZERO_DATE \
  --character-set-server=latin1 --skip-character-set-client-handshake --default-storage-engine=MyISAM \
  --log-bin=binlog --binlog-format=STATEMENT --autocommit=0 --max-sort-length=64 \
  --lc-messages=de_DE >"$SERVICES_DIR/mariadb-unusual.log" 2>&1 &
echo $! >"$SERVICES_DIR/mariadb-unusual.pid"
wait_until mariadb-admin --no-defaults -h 127.0.0.1 -P "$unusual_port" -u root ping
mariadb --no-defaults -h 127.0.0.1 -P "$unusual_port" -u root -e "SET GLOBAL sql_select_limit = 3"
export TEST_UNUSUAL_MYSQL_URL="mysql://root@127.0.0.1:$unusual_port/mysql"
