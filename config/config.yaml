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

nvme:
  ## Read the OCP or Intel log of NVMe models that have one. Default: true
  # vendor_logs: true
  ## The nvme-cli program. Default: found on PATH or in /usr/sbin
  # path: /usr/sbin/nvme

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
  ## The kernel log device. Default: /dev/kmsg
  # kmsg: /dev/kmsg

state:
  ## Folder for state and history. Default: $STATE_DIRECTORY, else drivewatch in the user's state folder
  # dir: /var/lib/drivewatch

push:
  ## Where to POST records as gzipped NDJSON. Default: none
  # url: https://collector.example.com/drives
  ## Time between pushes; warnings and worse go at once. Default: 1m
  # interval: 1m

log:
  ## Least severity that is logged. Default: info
  # level: info

host:
  ## This host's name in records. Default: the system's host name
  # name: db-17

daily:
  ## When the daily records are written, in UTC. Default: 0 0 * * *
  # schedule: 0 0 * * *
