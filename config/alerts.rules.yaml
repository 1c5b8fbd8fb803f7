# Alerts for drivewatch, scraped or pushed. docs/alerts.md explains each, and test/config/alerts.slow.test.js tries them.
# No alert has the label `device`: a new name after a reboot would make it a new alert.
# Links start with the external label drivewatch_docs, if Prometheus has it: the address of your copy of the manual.
# alertmanager.yaml routes these alerts.
groups:
  - name: drivewatch-alerts
    interval: 1m
    rules:
      # When each agent was last heard. A scraped one is remembered while it is a target, a pushing one for a day,
      # and neither once a rule of yours records agent:drivewatch_retired:info for its instance.
      - record: agent:drivewatch_seen:timestamp_seconds
        expr: |
          topk by (job, instance) (1,
            label_replace(timestamp(drivewatch_start_time_seconds) and on (job, instance) up, "via", "scrape", "", "")
            or on (job, instance)
            label_replace(timestamp(drivewatch_start_time_seconds), "via", "push", "", "")
            or on (job, instance)
            (last_over_time(agent:drivewatch_seen:timestamp_seconds{via="scrape"}[1h]) and on (job, instance) up)
            or on (job, instance)
            last_over_time(agent:drivewatch_seen:timestamp_seconds{via="push"}[1h]) > time() - 86400
          )
          unless on (instance) agent:drivewatch_retired:info

      - record: agent:drivewatch_silent:bool
        expr: max without (via) (time() - agent:drivewatch_seen:timestamp_seconds > bool 300)

      # Findings that need someone. They are held for 5 minutes, and while their agent is silent or has just started,
      # so that flapping or a reboot does not end an alert and raise it again.
      - record: finding:drivewatch_level:held
        expr: |
          max without (device, action) (max_over_time(drivewatch_finding_level[5m])) >= 2
          or (
            finding:drivewatch_level:held
            and on (job, instance) agent:drivewatch_seen:timestamp_seconds
            unless on (job, instance) last_over_time(drivewatch_start_time_seconds[5m]) < time() - 180
          )

      # A stalled host has its own alert, which explains what the kernel then says of each drive.
      - record: drive:drivewatch_level:held
        expr: |
          max without (code) (
            finding:drivewatch_level:held{code!="slow_host"}
            unless (
              finding:drivewatch_level:held{code=~"io_errors|kernel_timeouts|link_resets|filesystem_errors"}
              and ignoring (code) finding:drivewatch_level:held{code="slow_host"} == 3
            )
          )

      - record: drive:drivewatch_lost_level:held
        expr: |
          max without (code) (
            finding:drivewatch_level:held{code=~"missing|unreadable"}
            or finding:drivewatch_level:held{code="controller_lost"} == 3
          )

      # The one cause that a drive alerts for: the first below that is at the drive's level.
      # A drive that has paged keeps its cause, as a dying one goes on to be unreadable and then missing.
      - record: drive:drivewatch_cause:level
        expr: |
          (
            drive:drivewatch_cause:level{cause=~"health|unreadable"} == 3
            and ignoring (cause) drive:drivewatch_level:held == 3
            and on (job, instance, drive) ALERTS{alertname=~"Drive.+", alertstate="firing", severity="critical"}
          )
          or ignoring (cause) label_replace(
            drive:drivewatch_lost_level:held >= drive:drivewatch_level:held
            and ignoring (drive) count without (drive) (drive:drivewatch_lost_level:held) >= 3,
            "cause", "host", "", "")
          or ignoring (cause) label_replace(
            drive:drivewatch_level:held and ignoring (code) finding:drivewatch_level:held{code="missing"},
            "cause", "missing", "", "")
          or ignoring (cause) label_replace(
            drive:drivewatch_lost_level:held >= drive:drivewatch_level:held,
            "cause", "unreadable", "", "")
          or ignoring (cause) label_replace(
            drive:drivewatch_level:held and ignoring (code) finding:drivewatch_level:held{code!~"slow|slow_chronic|slow_host"},
            "cause", "health", "", "")
          or ignoring (cause) label_replace(drive:drivewatch_level:held, "cause", "slow", "", "")

      - alert: DriveCritical
        expr: max without (cause) (drive:drivewatch_cause:level{cause="health"}) == 3
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.drive }} on {{ $labels.instance }} is failing"
          description: &drive |-
            {{ range printf "drivewatch_drive_info{instance=%q, drive=%q}" $labels.instance $labels.drive | query -}}
            Device {{ .Labels.device }}{{ with .Labels.slot }}, slot {{ . }}{{ end }}.
            {{- end }}
            {{- range printf "drivewatch_finding_level{instance=%q, drive=%q} > 0" $labels.instance $labels.drive | query | sortByLabel "code" }}
            {{ .Labels.code }}: {{ .Labels.action }} ({{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}findings.md#{{ .Labels.code }})
            {{- end }}
            {{- range printf "array:drivewatch_degraded_by:info{instance=%q, drive=%q}" $labels.instance $labels.drive | query | sortByLabel "name" }}
            {{ .Labels.kind }} array {{ .Labels.name }} is degraded without it. Pull none of its working members.
            {{- end }}
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivecritical'

      - alert: DriveWarning
        expr: max without (cause) (drive:drivewatch_cause:level{cause="health"}) == 2
        for: 20m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.drive }} on {{ $labels.instance }} is getting worse"
          description: *drive
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewarning'

      - alert: DriveMissing
        expr: max without (cause) (drive:drivewatch_cause:level{cause="missing"})
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.drive }} on {{ $labels.instance }} is gone"
          description: *drive
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivemissing'

      - alert: DriveUnreadable
        expr: max without (cause) (drive:drivewatch_cause:level{cause="unreadable"})
        for: 10m
        labels:
          severity: "{{ if ge $value 3.0 }}critical{{ else }}warning{{ end }}"
        annotations:
          summary: "{{ $labels.drive }} on {{ $labels.instance }} does not answer"
          description: *drive
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#driveunreadable'

      - alert: DriveSlow
        expr: max without (cause) (drive:drivewatch_cause:level{cause="slow"})
        for: 20m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.drive }} on {{ $labels.instance }} is slow"
          description: *drive
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#driveslow'

      - alert: DriveWearingOut
        expr: |
          max without (device, code, action) (max_over_time(drivewatch_finding_level{code=~"wear_high|wear_out_soon"}[1h])) >= 1
          unless drive:drivewatch_level:held
        for: 2h
        labels:
          severity: info
        annotations:
          summary: "{{ $labels.drive }} on {{ $labels.instance }} is near the end of its rated endurance"
          description: *drive
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewearingout'

      # Held as findings are, so that a reboot does not end the alert and raise it again.
      - record: array:drivewatch_degraded:held
        expr: |
          max_over_time(drivewatch_array_degraded[5m]) == 1
          or (
            array:drivewatch_degraded:held
            and on (job, instance) agent:drivewatch_seen:timestamp_seconds
            unless on (job, instance) last_over_time(drivewatch_start_time_seconds[5m]) < time() - 180
          )

      # Each degraded array, with the label `drive` if it has just lost a drive that has an alert of its own.
      # Alertmanager inhibits by that label. It stays as it is once it is set or the alert fires, or the alert would start anew.
      - record: array:drivewatch_degraded_by:info
        expr: |
          (
            (array:drivewatch_degraded_by:info{drive!=""} or array:drivewatch_degraded_by:info
              and on (job, instance, kind, name, drive) ALERTS{alertname="ArrayDegraded", alertstate="firing"})
            and ignoring (drive) array:drivewatch_degraded:held
          )
          or ignoring (drive) (
            array:drivewatch_degraded:held * on (job, instance, kind, name) group_left (drive) topk by (job, instance, kind, name) (1,
              max without (device, state) (last_over_time(drivewatch_used_by_info[30m]))
              and on (job, instance, drive) drive:drivewatch_cause:level{cause!="slow"}
              unless on (job, instance, drive, kind, name) drivewatch_used_by_info{state!="failed"}
            )
          )
          or ignoring (drive) array:drivewatch_degraded:held

      - alert: ArrayDegraded
        expr: array:drivewatch_degraded_by:info
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.kind }} array {{ $labels.name }} on {{ $labels.instance }} is degraded"
          description: Pull none of its working members. `drivewatch ticket list` gives the commands for a failed one.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#arraydegraded'

      - alert: HostDrivesLost
        expr: max without (drive, cause) (drive:drivewatch_cause:level{cause="host"})
        for: 10m
        labels:
          severity: "{{ if ge $value 3.0 }}critical{{ else }}warning{{ end }}"
        annotations:
          summary: "Three or more drives on {{ $labels.instance }} are gone or do not answer"
          description: Check the controller, backplane and power before any drive.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#hostdriveslost'

      - alert: HostDrivesSlow
        expr: max without (drive, code) (finding:drivewatch_level:held{code="slow_host"}) == 2
        for: 20m
        labels:
          severity: warning
        annotations:
          summary: "The drives of {{ $labels.instance }} are slow together"
          description: Check the workload, controller, backplane and cooling.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#hostdrivesslow'

      - alert: HostDrivesStalled
        expr: |
          max without (drive, code) (finding:drivewatch_level:held{code="slow_host"}) == 3
          unless on (job, instance) drive:drivewatch_cause:level{cause="host"} == 3
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: "The drives of {{ $labels.instance }} complete no requests"
          description: Check the controller and the kernel log.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#hostdrivesstalled'

      - alert: DrivewatchReadsStuck
        expr: |
          count without (drive) (
            max without (device, state) (drivewatch_drive_state{state=~"readable|unreadable"})
            unless on (job, instance, drive) drivewatch_drive_last_success_timestamp_seconds > time() - 3 * 3600
            unless on (job, instance, drive) drivewatch_finding_level{code=~"unreadable|controller_lost"}
          )
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: "drivewatch on {{ $labels.instance }} is not reading {{ $value }} of its drives"
          description: Run `drivewatch status` on the host for the reason.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewatchreadsstuck'

      - alert: DrivewatchNoDrives
        expr: |
          drivewatch_start_time_seconds
          unless on (job, instance) drivewatch_drive_info
          unless on (job, instance) drivewatch_diskless == 1
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: "drivewatch on {{ $labels.instance }} sees no drive"
          description: Run `drivewatch status` on the host, and check the settings that choose devices.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewatchnodrives'

      - alert: DrivewatchProbeDown
        expr: last_over_time(drivewatch_probe_up[5m]) == 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "drivewatch on {{ $labels.instance }} cannot reach its probe"
          description: No drive is read until it can. Check `systemctl status drivewatch-probe.socket drivewatch-probe`.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewatchprobedown'

      - alert: DrivewatchNameShared
        expr: max by (job, instance) (drivewatch_start_time_seconds) != min by (job, instance) (drivewatch_start_time_seconds)
        for: 20m
        labels:
          severity: warning
        annotations:
          summary: "Several agents are named {{ $labels.instance }}"
          description: Give each its own host.name, or the death of one goes unnoticed.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewatchnameshared'

      # Not by avg(), which can round exactly half to a little more.
      - record: job:drivewatch_silent:count
        expr: (sum by (job) (agent:drivewatch_silent:bool) >= 5) > count by (job) (agent:drivewatch_silent:bool) / 2

      # The fleet's alert does not stand in for an agent that outlived most of the silent ones by half an hour.
      - alert: DrivewatchAgentSilent
        expr: |
          (
            agent:drivewatch_silent:bool == 1
            or (up{job="drivewatch"} == 0 unless on (job, instance) agent:drivewatch_silent:bool)
          )
          unless on (job) job:drivewatch_silent:count
          or (
            agent:drivewatch_silent:bool == 1
            and on (job, instance) (
              agent:drivewatch_seen:timestamp_seconds > on (job) group_left ()
              1800 + quantile by (job) (0.5, agent:drivewatch_seen:timestamp_seconds < time() - 300)
            )
          )
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "drivewatch on {{ $labels.instance }} has gone silent"
          description: Check the host, `systemctl status drivewatch` and the way to this server.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewatchagentsilent'

      - alert: DrivewatchFleetSilent
        expr: job:drivewatch_silent:count
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value }} agents of job {{ $labels.job }} have gone silent"
          description: Check what they share, such as the network, the receiver and its credentials.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewatchfleetsilent'

      - alert: DrivewatchStateUnwritable
        expr: last_over_time(drivewatch_state_healthy[5m]) == 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: "drivewatch on {{ $labels.instance }} runs from memory"
          description: Its state folder is full or cannot be written. A restart loses what it has learnt since.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewatchstateunwritable'

      - alert: DrivewatchPushStuck
        expr: count by (job, sink) (last_over_time(drivewatch_push_backlog_age_seconds[5m]) > 900)
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "The {{ $labels.sink }} sink is behind on {{ $value }} host(s)"
          description: To list them, query drivewatch_push_backlog_age_seconds > 900.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewatchpushstuck'

      # increase() misses a loss that precedes a series' first sample or arrives late in a backlog. The time of the last loss does not.
      - alert: DrivewatchPushRefused
        expr: |
          count by (job, sink) (
            increase(drivewatch_push_refused_total[1h]) > 0
            or (drivewatch_push_refused_total > 0 and on (job, instance) drivewatch_start_time_seconds > time() - 3600)
          )
          or on (job) count by (job) (drivewatch_last_loss_timestamp_seconds{cause="refused"} > time() - 3600)
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "A receiver {{ with $labels.sink }}({{ . }}) {{ end }}refused data from {{ $value }} host(s)"
          description: To list them, query drivewatch_push_refused_total > 0, or drivewatch_last_loss_timestamp_seconds{cause="refused"}.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewatchpushrefused'

      - record: job:drivewatch_events_lost:count
        expr: |
          count by (job) (
            increase(drivewatch_spool_dropped_total{kind="events"}[1h]) > 0
            or on (job, instance) last_over_time(drivewatch_last_loss_timestamp_seconds{cause="full_events"}[15m]) > time() - 6 * 3600
          )

      - alert: DrivewatchSpoolFull
        expr: |
          count by (job) (
            sum without (kind) (increase(drivewatch_spool_dropped_total[1h])) > 0
            or on (job, instance) last_over_time(drivewatch_last_loss_timestamp_seconds{cause="full"}[15m]) > time() - 6 * 3600
          )
          unless on (job) job:drivewatch_events_lost:count
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "The spool drops readings or samples on {{ $value }} host(s)"
          description: To list them, query drivewatch_last_loss_timestamp_seconds{cause="full"} > time() - 6 * 3600.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewatchspoolfull'

      - alert: DrivewatchEventsLost
        expr: job:drivewatch_events_lost:count
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "The spool drops events on {{ $value }} host(s)"
          description: To list them, query drivewatch_last_loss_timestamp_seconds{cause="full_events"} > time() - 6 * 3600.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewatcheventslost'

      - alert: DrivewatchBacklogAbandoned
        expr: count by (job) (last_over_time(drivewatch_last_loss_timestamp_seconds{cause="unset"}[15m]) > time() - 6 * 3600)
        for: 5m
        labels:
          severity: info
        annotations:
          summary: "The backlog of a sink that is no longer set was dropped on {{ $value }} host(s)"
          description: Nothing needs doing if the sink was retired on purpose.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewatchbacklogabandoned'

      - alert: DrivewatchStateDamaged
        expr: max without (cause) (last_over_time(drivewatch_last_loss_timestamp_seconds{cause="damaged"}[15m])) > time() - 6 * 3600
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "drivewatch on {{ $labels.instance }} lost data to a damaged file"
          description: The log names the file. Check the drive and the file system under the state folder.
          runbook_url: '{{ or $externalLabels.drivewatch_docs "docs/" | reReplaceAll "/?$" "/" }}alerts.md#drivewatchstatedamaged'
