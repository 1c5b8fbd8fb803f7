# Alertmanager's side of alerts.rules.yaml: one failing drive is one notification.
# Use it as it is with your own receivers, or add its route, inhibit_rules and receivers to your file.
route:
  receiver: drivewatch-ticket
  routes:
    - matchers: ['alertname =~ "Drive.+|HostDrives.+|ArrayDegraded"']
      receiver: drivewatch-ticket
      # Each drive is a notification of its own. A warning that turns critical is another.
      group_by: [alertname, severity, job, instance, drive]
      group_wait: 30s
      group_interval: 5m
      repeat_interval: 24h
      routes:
        - matchers: ['severity = "critical"']
          receiver: drivewatch-page
          repeat_interval: 4h
        # The alert of the drive that the array lost may fire 10 minutes later. Wait for it to inhibit this one.
        - matchers: ['alertname = "ArrayDegraded"', 'drive != ""']
          group_wait: 20m
        # One list for the fleet: the agent's own troubles tend to hit many hosts at once, and drives wear out by the batch.
        - matchers: ['alertname =~ "Drivewatch.+|DriveWearingOut"']
          group_by: [alertname, job]

inhibit_rules:
  # The drive's notification names the arrays that lost it. An array that is degraded for another reason still notifies.
  - source_matchers: ['alertname =~ "Drive(Critical|Warning|Missing|Unreadable)"']
    target_matchers: ['alertname = "ArrayDegraded"']
    equal: [job, instance, drive]
  - source_matchers: ['alertname = "HostDrivesLost"']
    target_matchers: ['alertname = "ArrayDegraded"', 'drive != ""']
    equal: [job, instance]
  # Without the probe no drive is read.
  - source_matchers: ['alertname = "DrivewatchProbeDown"']
    target_matchers: ['alertname =~ "Drivewatch(ReadsStuck|NoDrives)"']
    equal: [job, instance]

# Put your own here. With send_resolved, a warning that turns critical is reported as resolved before the page comes.
receivers:
  - name: drivewatch-page
    webhook_configs:
      - url: https://alerts.example.org/page
        send_resolved: false
  - name: drivewatch-ticket
    webhook_configs:
      - url: https://alerts.example.org/ticket
        send_resolved: false
