# No server: the browser tests start Chromium themselves.
apt_install chromium
TEST_CHROMIUM=$(command -v chromium)
export TEST_CHROMIUM
