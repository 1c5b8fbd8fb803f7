echo 'drivewatch is installed, but its service did not start:' >&2
journalctl --sync || true
# Of a JSON record, only the message.
journalctl -q -o cat -n 5 -t drivewatch --since "@$since" |
  sed -E '/^\{.*"msg":"/{s/^\{.*"msg":"(([^"\\]|\\.)*)".*/\1/;s/\\\\/\x01/g;s/\\n/\n/g;s/\\"/"/g;s/\x01/\\/g}' >&2 || true
echo 'Once that is put right, run: systemctl start drivewatch' >&2
