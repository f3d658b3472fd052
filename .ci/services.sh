# What the scripts in services/ share. Each of them installs one server, starts it on loopback with its files below
# SERVICES_DIR, writes its process id to a *.pid file there, and exports the setting that turns its suites on.

apt_install() {
  dpkg -s "$@" >/dev/null 2>&1 && return
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Installs a program that Debian lacks from conda-forge, into the folder given first.
conda_install() {
  if ! command -v micromamba >/dev/null; then
    echo "Install micromamba first: $2 comes from conda-forge." >&2
    return 1
  fi
  micromamba create --yes --quiet --prefix "$1" --override-channels --channel conda-forge "$2" >/dev/null
}

free_port() {
  node -e "const s = net.createServer().listen(0, '127.0.0.1', () => { console.log(String(s.address().port)); s.close(); })"
}

wait_until() {
  for _ in $(seq 120); do
    "$@" >/dev/null 2>&1 && return
    sleep 0.5
  done
  echo "Gave up waiting for: $*" >&2
  return 1
}

stop_services() {
  local file
  for file in "$SERVICES_DIR"/*.pid; do
    [ -f "$file" ] && kill "$(head -n 1 "$file")" 2>/dev/null || true
  done
  sleep 2
}
