# OpenSSH with SFTP only, for the user who runs the tests, by a key that is made here and deleted afterwards.
apt_install openssh-server
sshd_dir="$SERVICES_DIR/sshd"
sshd_port=$(free_port)
mkdir -p "$sshd_dir" /run/sshd
ssh-keygen -q -N '' -t ed25519 -f "$sshd_dir/host_key"
ssh-keygen -q -N '' -t rsa -b 2048 -f "$sshd_dir/host_key_rsa"
ssh-keygen -q -N '' -t ed25519 -f "$sshd_dir/user_key"
cat >"$sshd_dir/config" <<CONFIG
ListenAddress 127.0.0.1:$sshd_port
HostKey $sshd_dir/host_key
HostKey $sshd_dir/host_key_rsa
PidFile $SERVICES_DIR/sshd.pid
AuthorizedKeysFile $sshd_dir/user_key.pub
AllowUsers $(id -un)
StrictModes no
UsePAM yes
PasswordAuthentication no
KbdInteractiveAuthentication no
DisableForwarding yes
Subsystem sftp internal-sftp
ForceCommand internal-sftp
CONFIG
/usr/sbin/sshd -f "$sshd_dir/config" -E "$SERVICES_DIR/sshd.log"
wait_until test -s "$SERVICES_DIR/sshd.pid"
export TEST_SFTP_URL="sftp://$(id -un)@127.0.0.1:$sshd_port$sshd_dir"
