systemctl --system daemon-reload || true
systemctl reset-failed drivewatch.service 'drivewatch-probe.*' 2>/dev/null || true
