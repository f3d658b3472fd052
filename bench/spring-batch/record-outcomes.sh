#!/bin/bash
# Runs test/parity/scenarios in Spring Batch and rewrites test/parity/outcomes. Needs Java 17 and Maven.
set -euo pipefail
cd "$(dirname "$0")"
MAVEN_OPTS="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC" mvn --batch-mode --quiet compile exec:java \
  -Dexec.mainClass=parity.RecordOutcomes -Dexec.args=../../test/parity
cd ../..
npx prettier --log-level warn --write test/parity/outcomes
