systemctl daemon-reload || true
since=$(date +%s)
state=$(systemctl is-enabled drivewatch 2>/dev/null) || true
if [ "${state%-runtime}" = masked ]; then
  echo 'drivewatch is installed. Its service is masked, and stays so.'
elif [ "$state" = disabled ] && ! systemctl --quiet is-active drivewatch; then
  echo 'drivewatch is installed. Its service is disabled, and stays so.'
elif systemctl restart drivewatch 2>/dev/null; then
  echo 'drivewatch is running. Try: drivewatch status'
else
  #include explain-failed-start.sh
fi
