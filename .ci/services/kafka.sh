# One Kafka node, which is its own controller. Its second listener asks for TLS and a password.
command -v java >/dev/null || apt_install default-jre-headless
command -v mvn >/dev/null || apt_install maven
apt_install openssl
kafka_dir="$SERVICES_DIR/kafka"
kafka_port=$(free_port)
kafka_login_port=$(free_port)
kafka_controller_port=$(free_port)
mkdir "$kafka_dir"
cat >"$kafka_dir/pom.xml" <<'POM'
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>test</groupId>
  <artifactId>kafka</artifactId>
  <version>1</version>
  <dependencies>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka_2.13</artifactId>
      <version>4.4.0</version>
    </dependency>
  </dependencies>
</project>
POM
mvn --batch-mode --quiet --file "$kafka_dir/pom.xml" dependency:copy-dependencies -DoutputDirectory=lib
openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj '/CN=localhost' -addext 'subjectAltName=IP:127.0.0.1' \
  -keyout "$kafka_dir/key.pem" -out "$kafka_dir/ca.pem" 2>/dev/null
cat "$kafka_dir/key.pem" "$kafka_dir/ca.pem" >"$kafka_dir/keystore.pem"
cat >"$kafka_dir/server.properties" <<PROPERTIES
process.roles=broker,controller
node.id=1
controller.quorum.voters=1@127.0.0.1:$kafka_controller_port
controller.listener.names=CONTROLLER
listeners=PLAINTEXT://127.0.0.1:$kafka_port,LOGIN://127.0.0.1:$kafka_login_port,CONTROLLER://127.0.0.1:$kafka_controller_port
listener.security.protocol.map=PLAINTEXT:PLAINTEXT,LOGIN:SASL_SSL,CONTROLLER:PLAINTEXT
listener.name.login.sasl.enabled.mechanisms=PLAIN
listener.name.login.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_chunkwise="test-password";
ssl.keystore.type=PEM
ssl.keystore.location=$kafka_dir/keystore.pem
log.dirs=$kafka_dir/data
log.cleaner.dedupe.buffer.size=4194304
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
transaction.state.log.num.partitions=1
broker.session.timeout.ms=60000
PROPERTIES
kafka_java=(java -Xmx384m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -cp "$kafka_dir/lib/*")
"${kafka_java[@]}" kafka.tools.StorageTool format --cluster-id Q2h1bmt3aXNlS2Fma2EwMQ \
  --config "$kafka_dir/server.properties" >"$SERVICES_DIR/kafka.log" 2>&1
"${kafka_java[@]}" kafka.Kafka "$kafka_dir/server.properties" >>"$SERVICES_DIR/kafka.log" 2>&1 &
echo $! >"$SERVICES_DIR/kafka.pid"
wait_until bash -c "</dev/tcp/127.0.0.1/$kafka_port"
export TEST_KAFKA_URL="kafka://127.0.0.1:$kafka_port"
export TEST_KAFKA_LOGIN_URL="kafka://chunkwise:test-password@127.0.0.1:$kafka_login_port$kafka_dir/ca.pem"
