# MySQL 8, beside MariaDB. Its account has a password, uses the default password plugin, and must connect over TLS.
apt_install openssl
mysql_dir="$SERVICES_DIR/mysql"
mysql_port=$(free_port)
mysql_password=$(openssl rand -hex 12)
conda_install "$mysql_dir" 'mysql-server=8.4'
(
  cd "$mysql_dir"
  openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj '/CN=Chunkwise test CA' -keyout ca-key.pem -out ca.pem 2>/dev/null
  openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj '/CN=localhost' -CA ca.pem -CAkey ca-key.pem \
    -addext 'subjectAltName=DNS:localhost,IP:127.0.0.1' -addext 'basicConstraints=CA:FALSE' \
    -keyout server-key.pem -out server.pem 2>/dev/null
  cat >accounts.sql <<SQL
CREATE USER 'chunkwise'@'%' IDENTIFIED BY '$mysql_password' REQUIRE SSL;
GRANT ALL ON *.* TO 'chunkwise'@'%' WITH GRANT OPTION;
SQL
)
mysqld=("$mysql_dir/bin/mysqld" --no-defaults --user=root --basedir="$mysql_dir" --datadir="$mysql_dir/data")
"${mysqld[@]}" --initialize-insecure >"$SERVICES_DIR/mysql.log" 2>&1
"${mysqld[@]}" --bind-address=127.0.0.1 --port="$mysql_port" --socket="$mysql_dir/socket" --mysqlx=0 \
  --max-connections=300 --init-file="$mysql_dir/accounts.sql" \
  --ssl-ca="$mysql_dir/ca.pem" --ssl-cert="$mysql_dir/server.pem" --ssl-key="$mysql_dir/server-key.pem" \
  >>"$SERVICES_DIR/mysql.log" 2>&1 &
echo $! >"$SERVICES_DIR/mysql.pid"
wait_until grep -q 'mysqld: ready for connections' "$SERVICES_DIR/mysql.log"
export TEST_MYSQL8_URL="mysql://chunkwise:$mysql_password@127.0.0.1:$mysql_port/mysql?ssl-mode=VERIFY_CA&ssl-ca=$mysql_dir/ca.pem"
