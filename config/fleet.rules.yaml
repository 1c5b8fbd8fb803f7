# The fleet's view of drivewatch's metrics, for each job. The dashboard needs it. A name starts with the further labels of its series.
#
#   drive:drivewatch_info:latest                           One series a drive, without `device`, to join with
#   model_firmware_level:drivewatch_drives:count           Drives by level: ok, watch, warning, critical or unknown
#   model:drivewatch_drives:count                          Drives, missing ones included
#   model_firmware_symptom:drivewatch_affected:ratio       Share with the symptom above zero, of the drives that report it now
#   model_firmware_code:drivewatch_findings:ratio          Share with the finding at watch or worse
#   drive:drivewatch_replaced:info                         1 for a day after a drive was replaced
#   model:drivewatch_drive_years:sum30d                    Drive-years seen in 30 days, or in the retention if that is less
#   model:drivewatch_replacements:count30d                 Drives replaced in that time, by the model that was taken out
#   model:drivewatch_replacements_per_drive_year:ratio30d  The yearly replacement rate. It says little under some tens of drive-years
#   instance_model:drivewatch_write_imbalance:max          Coefficient of variation of writes among a host's like drives
#   model:drivewatch_write_imbalance:avg                   Its mean over hosts
#
# Drives without a slot are never counted as replaced, and turning on privacy.hash-serials counts all once.
groups:
  - name: drivewatch-fleet
    # Drive-years below count each sample as this long.
    interval: 2m
    rules:
      # One series a drive. A pushing agent that restarts under new device names shows both for 5 minutes.
      - record: drive:drivewatch_info:latest
        expr: |
          group without (device) (
            topk by (job, instance, drive) (1,
              timestamp(drivewatch_drive_info{model!=""})
              or label_replace(timestamp(drivewatch_drive_info{model=""}), "model", "unknown", "", "")
            )
          )

      - record: model_firmware_level:drivewatch_drives:count
        expr: |
          count by (job, model, firmware, level) (
            label_replace(drive:drivewatch_info:latest and on (job, instance, drive) drivewatch_health_level == 3, "level", "critical", "", "")
            or ignoring (level)
            label_replace(drive:drivewatch_info:latest and on (job, instance, drive) drivewatch_health_level == 2, "level", "warning", "", "")
            or ignoring (level)
            label_replace(drive:drivewatch_info:latest and on (job, instance, drive) drivewatch_health_level == 1, "level", "watch", "", "")
            or ignoring (level)
            label_replace(drive:drivewatch_info:latest and on (job, instance, drive) drivewatch_health_level == 0, "level", "ok", "", "")
            or ignoring (level)
            label_replace(drive:drivewatch_info:latest, "level", "unknown", "", "")
          )

      - record: model:drivewatch_drives:count
        expr: count by (job, model) (drive:drivewatch_info:latest)

      # Among the drives that report the symptom: one that does not is not counted as clean.
      - record: model_firmware_symptom:drivewatch_affected:ratio
        expr: |
          avg by (job, model, firmware, symptom) (
            max by (job, instance, drive, symptom) (
              label_replace(
                {__name__=~"drivewatch_((uncorrectable|end_to_end|crc)_errors_total|(offline_uncorrectable|pending)_sectors|reallocated_sectors_total|(program|erase)_fails_total)"},
                "symptom", "$1", "__name__", "drivewatch_(.+?)(_total)?")
              > bool 0
            )
            * on (job, instance, drive) group_left (model, firmware) drive:drivewatch_info:latest
          )

      # Growth comes from the agent's findings, which outlast renames, counter resets and gaps in this server's data.
      - record: model_firmware_code:drivewatch_findings:ratio
        expr: |
          sum by (job, model, firmware, code) (
            group by (job, instance, drive, code) (drivewatch_finding_level > 0)
            * on (job, instance, drive) group_left (model, firmware) drive:drivewatch_info:latest
          )
          / on (job, model, firmware) group_left ()
          count by (job, model, firmware) (drive:drivewatch_info:latest)

      # A drive that its host listed within a day and lists no more, while another has its slot.
      - record: drive:drivewatch_replaced:info
        expr: |
          group by (job, instance, drive, model) (
            last_over_time(drive:drivewatch_info:latest{slot!=""}[1d])
            unless on (job, instance, drive) drive:drivewatch_info:latest
            and on (job, instance, slot, member) drive:drivewatch_info:latest
          )

      - record: model:drivewatch_drive_years:sum30d
        expr: sum_over_time(model:drivewatch_drives:count[30d]) * 120 / (365 * 86400)

      # 29 days, as each replacement shows for a day.
      - record: model:drivewatch_replacements:count30d
        expr: |
          count by (job, model) (last_over_time(drive:drivewatch_replaced:info[29d]))
          or 0 * model:drivewatch_drive_years:sum30d

      - record: model:drivewatch_replacements_per_drive_year:ratio30d
        expr: model:drivewatch_replacements:count30d / model:drivewatch_drive_years:sum30d

      - record: instance_model:drivewatch_write_imbalance:max
        expr: |
          max by (job, instance, model) (
            drivewatch_write_imbalance_ratio * on (job, instance, drive) group_left (model) drive:drivewatch_info:latest
          )

      - record: model:drivewatch_write_imbalance:avg
        expr: avg by (job, model) (instance_model:drivewatch_write_imbalance:max)
