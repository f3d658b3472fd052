# The tutorial, which `npm run test:packed` follows, sends its requests with curl. Nothing is started.
command -v curl >/dev/null || apt_install curl
