import t from 'tap';
import { readReport } from '#parsers/report';
import { dataFiles, needsData } from '../support/data.js';

const smartLog = '{"critical_warning":0,"temperature":300,"avail_spare":100}';

t.test('reports are told apart by content', async (t) => {
  t.equal(readReport(`$ nvme smart-log\r\n${smartLog}`).reading.values.temperature_celsius, 27);
  t.equal(readReport(`{"mn":"ACME N1"}\n${smartLog}`).reading.identity.model, 'ACME N1');
  t.equal(readReport('{"smartctl":{},"smart_status":{"passed":false}}').reading.values.smart_passed, false);
});

t.test('any other file is named, with the command to run', async (t) => {
  for (const [text, error] of [
    ['{"smartctl":{},"devices":[]}', /scan.*smartctl --json/],
    ['{"smartctl":{"argv":["smartctl","--scan"]}}', /scan/],
    ['{"Devices":[]}', /nvme list.*nvme smart-log/],
    ['{"mn":"ACME"}', /id-ctrl.*nvme smart-log/],
    ['{"smartctl":{"argv":[', /cut short/],
    ['{"name":"x"}', /neither/],
    [smartLog + smartLog, /2 reports/],
    ['\n', /empty/],
    ['hello', /no JSON/],
  ]) {
    t.match(readReport(text), { error }, text);
  }
});

t.test('every real file gives a possible reading or a reason', needsData, async (t) => {
  const limits = { power_on_hours: 2e5, temperature_celsius: 100, spare_percent: 100, wear_used_percent: 255 };
  const wrong = [];
  const files = [...dataFiles('smartctl-json'), ...dataFiles('nvme-json')];
  for (const { name, text } of files) {
    const { state, reading, reason, error } = readReport(text);
    if (!reading) {
      const hasData = /"(ata_smart_attributes|nvme_smart_health_information_log|scsi_error_counter_log|avail_spare)"/;
      if (hasData.test(text) || (state !== 'standby' && !(reason ?? error))) wrong.push(name);
      continue;
    }
    for (const [key, value] of Object.entries(reading.values)) {
      const limit = limits[key] ?? (key.endsWith('_bytes') ? 1e17 : 1e7);
      if (!(value >= 0 && value <= limit && reading.sources[key])) wrong.push(`${name}: ${key} ${value}`);
    }
  }
  t.ok(files.length > 300);
  t.strictSame(wrong, []);
});
