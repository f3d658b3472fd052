# MongoDB, twice: as a standalone server, and as a replica set of one member for transactions.
conda_install "$SERVICES_DIR/mongodb-programs" 'mongodb=8.0'

start_mongodb() {
  local name=$1 port=$2
  shift 2
  mkdir "$SERVICES_DIR/$name"
  "$SERVICES_DIR/mongodb-programs/bin/mongod" --bind_ip 127.0.0.1 --port "$port" --nounixsocket \
    --dbpath "$SERVICES_DIR/$name" --wiredTigerCacheSizeGB 0.25 "$@" >"$SERVICES_DIR/$name.log" 2>&1 &
  echo $! >"$SERVICES_DIR/$name.pid"
  wait_until grep -q 'Waiting for connections' "$SERVICES_DIR/$name.log"
}

mongodb_port=$(free_port)
start_mongodb mongodb "$mongodb_port"
export TEST_MONGODB_URL="mongodb://127.0.0.1:$mongodb_port"

mongodb_port=$(free_port)
start_mongodb mongodb-replica-set "$mongodb_port" --replSet test
node --input-type=module - "127.0.0.1:$mongodb_port" <<'SCRIPT'
import { mongo } from 'mongoose';

const host = process.argv[2];
const client = await mongo.MongoClient.connect(`mongodb://${host}`, { directConnection: true });
await client.db('admin').command({ replSetInitiate: { _id: 'test', members: [{ _id: 0, host }] } });
await client.close();
SCRIPT
wait_until grep -q 'Transition to primary complete' "$SERVICES_DIR/mongodb-replica-set.log"
export TEST_MONGODB_REPLICA_SET_URL="mongodb://127.0.0.1:$mongodb_port"
