import { conform, type Shaped } from '../json.js';

/** The part of smartctl's JSON that drivewatch uses, under smartctl's own names. Any field can be absent. */
export type SmartctlDocument = Shaped<typeof DOCUMENT>;
export type AtaAttribute = Shaped<typeof ATTRIBUTE>;

/** Untrusted JSON as a document: fields that are null or of the wrong type are left out. */
export function toSmartctlDocument(json: unknown): SmartctlDocument {
  return conform(DOCUMENT, json) ?? {};
}

/** Whether smartctl wrote this object. */
export function isSmartctlJson(json: object): boolean {
  return SIGNATURE_KEYS.some((key) => key in json);
}

const SIGNATURE_KEYS = [
  'smartctl',
  'json_format_version',
  'smart_support',
  'smart_status',
  'ata_smart_attributes',
  'nvme_smart_health_information_log',
];

const ATTRIBUTE = {
  id: 'number',
  name: 'string',
  value: 'number',
  thresh: 'number',
  when_failed: 'string',
  flags: { prefailure: 'boolean' },
  // `value` is the undecoded integer; `string` has smartctl's format for this drive applied.
  raw: { value: 'number', string: 'string' },
} as const;

const SCSI_ERROR_COUNTERS = {
  errors_corrected_by_rereads_rewrites: 'number',
  total_uncorrected_errors: 'number',
  gigabytes_processed: 'string',
} as const;

const DOCUMENT = {
  smartctl: { argv: ['string'], exit_status: 'number', messages: [{ string: 'string', severity: 'string' }] },
  local_time: { time_t: 'number' },
  device: { name: 'string', info_name: 'string', type: 'string', protocol: 'string' },

  model_family: 'string',
  model_name: 'string',
  serial_number: 'string',
  firmware_version: 'string',
  wwn: { naa: 'number', oui: 'number', id: 'number' },
  user_capacity: { bytes: 'number' },
  logical_block_size: 'number',
  rotation_rate: 'number',
  in_smartctl_database: 'boolean',

  smart_support: { available: 'boolean', enabled: 'boolean' },
  smart_status: { passed: 'boolean' },
  power_on_time: { hours: 'number' },
  temperature: {
    current: 'number',
    op_limit_max: 'number',
    limit_max: 'number',
    critical_limit_max: 'number',
    drive_trip: 'number',
  },

  ata_smart_attributes: { table: [ATTRIBUTE] },
  ata_device_statistics: {
    pages: [
      {
        number: 'number',
        table: [{ offset: 'number', value: 'number', flags: { valid: 'boolean' } }],
      },
    ],
  },

  nvme_pci_vendor: { id: 'number' },
  nvme_total_capacity: 'number',
  nvme_composite_temperature_threshold: { warning: 'number', critical: 'number' },
  nvme_smart_health_information_log: {
    critical_warning: 'number',
    temperature: 'number',
    available_spare: 'number',
    available_spare_threshold: 'number',
    percentage_used: 'number',
    data_units_read: 'number',
    data_units_written: 'number',
    power_cycles: 'number',
    power_on_hours: 'number',
    unsafe_shutdowns: 'number',
    media_errors: 'number',
  },

  // smartctl 7.3 put `scsi_` before these three.
  vendor: 'string',
  product: 'string',
  revision: 'string',
  scsi_vendor: 'string',
  scsi_product: 'string',
  scsi_revision: 'string',
  scsi_model_name: 'string',
  logical_unit_id: 'string',
  scsi_grown_defect_list: 'number',
  scsi_pending_defects: { count: 'number' },
  scsi_percentage_used_endurance_indicator: 'number',
  endurance_used: { current_percent: 'number' },
  scsi_start_stop_cycle_counter: { accumulated_start_stop_cycles: 'number' },
  scsi_error_counter_log: { read: SCSI_ERROR_COUNTERS, write: SCSI_ERROR_COUNTERS, verify: SCSI_ERROR_COUNTERS },
} as const;
