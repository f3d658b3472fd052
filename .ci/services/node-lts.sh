# The current LTS release of Node, on which `npm run test:packed` runs the newest hosts. Nothing is started.
conda_install "$SERVICES_DIR/node-lts" 'nodejs=26'
export TEST_NODE_LTS="$SERVICES_DIR/node-lts/bin/node"
