# yaml-language-server: $schema=config.schema.json
# Settings for drivewatch, all optional. Check them with: drivewatch check-config

## What the ATA attributes of a model mean, laid over the built-in profiles. Default: none
# profiles:
#   - name: acme
#     model: ^ACME S4
#     attributes:
#       "241":
#         value: host_written_bytes
#         bytes: 32MiB

## Added to every record and pushed series. Default: none
# label:
#   site: ams1
#   rack: r4

web:
  ## Where to serve metrics, the API and the status page. Default: 127.0.0.1:9633
  # listen_address: 127.0.0.1:9633
  ## TLS, client certificates and basic auth for the listener, in the format of Prometheus's exporter-toolkit. Default: none
  # config:
  #   file: /etc/drivewatch/web.yaml
  ## Serve the metrics at this path as well. Default: /metrics
  # telemetry_path: /metrics

smartctl:
  ## The smartctl program. Default: found on PATH or in /usr/sbin
  # path: /usr/sbin/smartctl
  ## Read exactly these drives. Default: discover
  # device:
  #   - /dev/sda
  #   - /dev/bus/0;megaraid,1
  ## Watch only the discovered devices that match. Default: none
  # device_include: nvme
  ## Leave out the discovered devices that match. Default: none
  # device_exclude: sd[ab]$
  ## Time between reads of a drive, with either tool. Default: 5m
  # interval: 5m
  ## Time after which a read is given up. Default: 60s
  # timeout: 60s
  ## How many drives are read at once. Default: 4
  # concurrency: 4
  ## Leave a disk alone in this power mode or a deeper one. Default: standby
  # powermode_check: standby
  ## Read a hard disk with no I/O only once in so many intervals, so that it can spin down. Default: 12
  # idle_every: 12
  ## Also report the raw ATA attributes that no profile maps. Default: false
  # raw_attributes: false
  ## Discover drives even where smartctl.device names some. Default: false
  # scan: false

nvme:
  ## Read the OCP or Intel log of NVMe models that have one. Default: true
  # vendor_logs: true
  ## The nvme-cli program. Default: found on PATH or in /usr/sbin
  # path: /usr/sbin/nvme

vendor_logs:
  ## Further models to ask for the OCP log (NVMe page 0xC0), as regular expressions in any case. Default: none
  # ocp:
  #   - ^ACME N1
  ## Further models to ask for Intel's log (NVMe page 0xCA), as regular expressions in any case. Default: none
  # intel:
  #   - ^ACME N2
  ## Further models to ask for Seagate's FARM log, as regular expressions in any case. Default: none
  # farm:
  #   - ^ACME H8

zpool:
  ## The zpool program. Default: found on PATH or in /usr/sbin
  # path: /usr/sbin/zpool

latency:
  ## Time between samples of diskstats. Default: 15s
  # interval: 15s
  ## Span over which a drive's latency is judged. Default: 5m
  # window: 5m

path:
  ## Where procfs is mounted. Default: /proc
  # procfs: /proc
  ## Where sysfs is mounted. Default: /sys
  # sysfs: /sys
  ## In a container, where the host's /proc/1/mountinfo is mounted. Default: found in path.procfs
  # mountinfo: /host/mountinfo
  ## The kernel log device. Default: /dev/kmsg
  # kmsg: /dev/kmsg

probe:
  ## The socket of "drivewatch probe", which then does all that needs privilege. Default: no probe
  # socket: /run/drivewatch-probe/probe.sock

state:
  ## Folder for state and history. Default: $STATE_DIRECTORY, else drivewatch in the user's state folder
  # dir: /var/lib/drivewatch

push:
  ## Where to POST records as gzipped NDJSON. Default: none
  # url: https://collector.example.com/drives
  ## Where to send metrics by Prometheus remote write. Default: none
  # remote_write_url: https://prometheus.example.com/api/v1/write
  ## Where to send metrics and events by OTLP/HTTP, without /v1/metrics. Default: none
  # otlp_url: https://collector.example.com:4318
  ## What goes by OTLP, for a receiver that takes only one kind. Default: all
  # otlp_signals: all
  ## Drop what remote write and OTLP say to drop, also after a wrong token or path. Default: false
  # strict: false
  ## Time between pushes; warnings and worse go at once. Default: 1m
  # interval: 1m
  ## Most that is kept on disk for receivers that are down. Default: 256MiB
  # spool_limit: 256MiB
  ## A chat's webhook, which gets a message when a ticket opens, worsens or closes. Default: none
  # chat_url: https://chat.example.com/hooks/KEY
  ## File with the bearer token for push.url. Default: none
  # bearer_token_file: /etc/drivewatch/token
  ## Basic auth user for push.url. Default: none
  # username: drivewatch
  ## File with the basic auth password for push.url. Default: none
  # password_file: /etc/drivewatch/password
  ## Extra header for push.url. Default: none
  # header:
  #   X-Scope-OrgID: storage
  ## File of secret "Name: value" headers for push.url. Default: none
  # header_file: /etc/drivewatch/headers
  ## Authorities to trust for push.url, in place of the public ones. Default: none
  # ca_file: /etc/drivewatch/ca.pem
  ## Client certificate for push.url. Default: none
  # cert_file: /etc/drivewatch/client.pem
  ## Key of the client certificate for push.url, if in a file of its own. Default: none
  # key_file: /etc/drivewatch/client.key
  ## File with the bearer token for push.remote-write-url. Default: none
  # remote_write_bearer_token_file: /etc/drivewatch/token
  ## Basic auth user for push.remote-write-url. Default: none
  # remote_write_username: drivewatch
  ## File with the basic auth password for push.remote-write-url. Default: none
  # remote_write_password_file: /etc/drivewatch/password
  ## Extra header for push.remote-write-url. Default: none
  # remote_write_header:
  #   X-Scope-OrgID: storage
  ## File of secret "Name: value" headers for push.remote-write-url. Default: none
  # remote_write_header_file: /etc/drivewatch/headers
  ## Authorities to trust for push.remote-write-url, in place of the public ones. Default: none
  # remote_write_ca_file: /etc/drivewatch/ca.pem
  ## Client certificate for push.remote-write-url. Default: none
  # remote_write_cert_file: /etc/drivewatch/client.pem
  ## Key of the client certificate for push.remote-write-url, if in a file of its own. Default: none
  # remote_write_key_file: /etc/drivewatch/client.key
  ## File with the bearer token for push.otlp-url. Default: none
  # otlp_bearer_token_file: /etc/drivewatch/token
  ## Basic auth user for push.otlp-url. Default: none
  # otlp_username: drivewatch
  ## File with the basic auth password for push.otlp-url. Default: none
  # otlp_password_file: /etc/drivewatch/password
  ## Extra header for push.otlp-url. Default: none
  # otlp_header:
  #   X-Scope-OrgID: storage
  ## File of secret "Name: value" headers for push.otlp-url. Default: none
  # otlp_header_file: /etc/drivewatch/headers
  ## Authorities to trust for push.otlp-url, in place of the public ones. Default: none
  # otlp_ca_file: /etc/drivewatch/ca.pem
  ## Client certificate for push.otlp-url. Default: none
  # otlp_cert_file: /etc/drivewatch/client.pem
  ## Key of the client certificate for push.otlp-url, if in a file of its own. Default: none
  # otlp_key_file: /etc/drivewatch/client.key
  ## File with the bearer token for push.chat-url. Default: none
  # chat_bearer_token_file: /etc/drivewatch/token
  ## Basic auth user for push.chat-url. Default: none
  # chat_username: drivewatch
  ## File with the basic auth password for push.chat-url. Default: none
  # chat_password_file: /etc/drivewatch/password
  ## Extra header for push.chat-url. Default: none
  # chat_header:
  #   X-Scope-OrgID: storage
  ## File of secret "Name: value" headers for push.chat-url. Default: none
  # chat_header_file: /etc/drivewatch/headers
  ## Authorities to trust for push.chat-url, in place of the public ones. Default: none
  # chat_ca_file: /etc/drivewatch/ca.pem
  ## Client certificate for push.chat-url. Default: none
  # chat_cert_file: /etc/drivewatch/client.pem
  ## Key of the client certificate for push.chat-url, if in a file of its own. Default: none
  # chat_key_file: /etc/drivewatch/client.key
  ## HTTP proxy for every sink. Default: none
  # proxy_url: http://proxy.example.com:3128
  ## File with the password of the user in push.proxy-url. Default: none
  # proxy_password_file: /etc/drivewatch/proxy-password
  ## Hosts, domains and networks that are reached without the proxy. Default: none
  # no_proxy:
  #   - internal.example.com
  #   - 10.0.0.0/8
  ## Time after which one request is given up. Default: 30s
  # timeout: 30s

privacy:
  ## Replace serial numbers and WWNs with hashes in every output. Default: false
  # hash_serials: false
  ## A secret for those hashes, the same on every host, so that nobody can guess them. Turns hashing on. Default: none
  # key_file: /etc/drivewatch/serial.key

log:
  ## Least severity that is logged. Default: info
  # level: info

host:
  ## This host's name in records. Default: the system's host name
  # name: db-17

risk:
  ## A model from drivewatch-fleet train, to score each drive by. Default: none
  # model: /etc/drivewatch/model.json

health:
  ## How long a symptom that grew stays a warning. Default: 30d
  # growth_window: 30d
  ## New bad sectors or blocks a day that are critical. Default: 50
  # fast_sectors: 50
  ## New data errors a day that are critical. Default: 100
  # fast_errors: 100
  ## Reallocated sectors or blocks that are a warning however old they are. Default: 1000
  # heavy_reallocations: 1000
  ## Pending or offline uncorrectable sectors that are a warning however old they are. Default: 30
  # heavy_unreadable: 30
  ## Uncorrectable errors that are a warning however old they are. Default: 100
  # heavy_errors: 100
  ## New reallocated sectors in the window that are a warning on a hard disk. Default: 32
  # disk_reallocations: 32
  ## New pending sectors in the window that are a warning on a hard disk with no other damage. Default: 2
  # disk_pending: 2
  ## Time without fast growth after which critical comes down. Default: 3d
  # calm: 3d
  ## Power-on time under which a SATA drive is young. Default: 90d
  # young_age: 90d
  ## How many times a young SATA drive's errors count toward fast growth. Default: 5
  # young_weight: 5
  ## New CRC errors and downshifts that are a warning. Default: 3
  # link_errors: 3
  ## Temperature in °C that is a warning on a drive that states no warning limit. Default: 65 for a hard disk, 85 for NVMe, else 75
  # temperature_limit: 60
  ## Percentage points above the drive's threshold at which its spare is running out. Default: 10
  # spare_margin: 10
  ## Wear from which to plan a replacement. Default: 90
  # wear_percent: 90
  ## How far ahead a forecast wear-out is reported. Default: 180d
  # wear_horizon: 180d
  ## Write amplification above which it is noted. Default: 10
  # write_amplification: 10
  ## Coefficient of variation of like drives' writes from which it is noted. Default: 50
  # imbalance_percent: 50
  ## Time after which a once busy drive among busy peers is idle. Default: 2d
  # idle: 2d
  ## Findings that raise no level and open no ticket, for one drive, a model or all. Default: none
  # mute:
  #   - finding: old_damage
  #     model: ACME S4*
  ## Firmware defects to add to the built-in table. Default: none
  # firmware_defects:
  #   - model: ^ACME S4
  #     fixed: A107
  #     hours: 50000
  #     effect: stops answering

ticket:
  ## Time between reminders of an open ticket; 0 for none. Default: 1d
  # remind_interval: 1d

self_test:
  ## Time between short self-tests of a drive; 0 is never. Default: never
  # short_every: 7d
  ## Time between long self-tests of a drive; 0 is never. Default: never
  # long_every: 30d
  ## Time of day in which self-tests may start, in the host's time zone unless one follows. Default: any time
  # window: 22:00-06:00

daily:
  ## When the daily records are written, in UTC. Default: 0 0 * * *
  # schedule: 0 0 * * *

compat:
  ## Stand in for smartctl_exporter: take its flags and defaults, and serve its metrics too. Default: false
  # smartctl_exporter: false
