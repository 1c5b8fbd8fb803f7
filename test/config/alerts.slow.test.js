import { readFileSync } from 'node:fs';
import t from 'tap';
import { FINDING_CODES } from '#parsers/schema/findings/table';
import { needsPromtool } from '../support/debian.js';
import { readRules, selector, series, testRules } from '../support/rules.js';

t.setTimeout(600_000);

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const { rules } = readRules('alerts').groups[0];
const alerts = rules.filter((rule) => rule.alert);

const bareAgent = (values, labels = {}) => series('drivewatch_start_time_seconds', labels, values);
const agent = (values = '0x300', labels = {}) => [
  bareAgent(values, labels),
  series('drivewatch_drive_info', { drive: 'Z', ...labels }, values),
];
const ofDrive = (name, values, labels) =>
  series(`drivewatch_${name}`, { drive: 'A', device: 'sda', ...labels }, values);
const finding = (code, values, labels) => ofDrive('finding_level', values, { code, action: 'none', ...labels });
const state = (name, values = '1x300') => ofDrive('drive_state', values, { state: name });
const lastRead = (values) => ofDrive('drive_last_success_timestamp_seconds', values);
const degraded = (values, name = 'md0') => series('drivewatch_array_degraded', { kind: 'md', name }, values);
const member = (state, values, labels) =>
  ofDrive('used_by_info', values, { kind: 'md', name: 'md0', state, ...labels });
const each = (names, build) => [...names].map(build);
const sink = (name, values, instance = 'h1') => series(`drivewatch_push_${name}`, { sink: 'otlp', instance }, values);
const dropped = (values, kind = 'events') => series('drivewatch_spool_dropped_total', { kind }, values);
const lostAt = (cause, values) => series('drivewatch_last_loss_timestamp_seconds', { cause }, values);
const retired = (instance, values) => ({ series: selector('agent:drivewatch_retired:info', { instance }), values });

const onJob = (alertname, labels) => ({ alertname, severity: 'warning', job: 'drivewatch', ...labels });
const onHost = (alertname, severity = 'warning', labels = {}) =>
  onJob(alertname, { severity, instance: 'h1', ...labels });
const onDrive = (alertname, severity, labels) => onHost(alertname, severity, { drive: 'A', ...labels });
const CRITICAL = onDrive('DriveCritical', 'critical');
const onArray = (labels) => onHost('ArrayDegraded', 'warning', { kind: 'md', name: 'md0', ...labels });

// A case is its series, then every alert that fires in its first 150 minutes, with the first and last minute.
// Hosts push, and so have no `up`, unless a case gives one.
const CASES = {
  'a failing drive pages once, whatever else it shows': [
    [
      agent(),
      finding('smart_failed', '3x300'),
      finding('io_errors', '2x300'),
      finding('slow', '2x300'),
      finding('wear_high', '1x300'),
    ],
    [CRITICAL, 10],
  ],
  'a warning keeps the labels of its host, and ends with its finding': [
    [
      agent(),
      finding('link_errors_growing', '2x60 stale', { rack: 'r4' }),
      finding('slow', '2x60 stale', { rack: 'r4' }),
    ],
    [onDrive('DriveWarning', 'warning', { rack: 'r4' }), 20, 65],
  ],
  'a warning gives way to a page': [
    [agent(), finding('reallocations_growing', '2x59 3x200')],
    [onDrive('DriveWarning', 'warning'), 20, 59],
    [CRITICAL, 70],
  ],
  'a dying drive does not page again when it is unreadable and then missing': [
    [
      agent(),
      finding('stalled', '3x30 stale'),
      finding('unreadable', '_x30 3x30 stale'),
      finding('missing', '_x60 3x200'),
    ],
    [CRITICAL, 10],
  ],
  'a degraded array alerts once, through a reboot and until it is whole': [
    [agent('0x30 _x12 0x200'), degraded('1x30 _x12 1x17 0x200'), degraded('0x9 1x1 0x200', 'md1')],
    [onArray(), 10, 65],
  ],
  'an array names the drive that it lost until it is whole, and another array does not': [
    [
      agent(),
      member('active', '1x9 stale'),
      finding('missing', '_x10 3x50 stale'),
      degraded('0x9 1x90 0x200'),
      degraded('0x9 1x300', 'md1'),
    ],
    [onDrive('DriveMissing', 'critical'), 20, 65],
    [onArray({ drive: 'A' }), 20, 105],
    [onArray({ name: 'md1' }), 20],
  ],
  'an array that loses two drives names one': [
    [
      agent(),
      degraded('1x300'),
      ...each('AB', (drive, at) => [
        member('failed', '1x300', { drive }),
        finding('array_member_failed', `_x${2 * at + 1} 2x300`, { drive }),
      ]),
    ],
    [onArray({ drive: 'A' }), 11],
    [onDrive('DriveWarning', 'warning'), 21],
    [onDrive('DriveWarning', 'warning', { drive: 'B' }), 23],
  ],
  'an array that was degraded before does not name a member that fails later': [
    [
      agent(),
      degraded('1x300'),
      member('active', '1x59 stale'),
      member('failed', '_x60 1x200'),
      finding('smart_failed', '3x300'),
    ],
    [CRITICAL, 10],
    [onArray(), 10],
  ],
  'a new device name is the same alert': [
    [agent(), finding('smart_failed', '3x40'), finding('smart_failed', '_x42 3x200', { device: 'sdb' })],
    [CRITICAL, 10],
  ],
  'an alert outlasts a silent agent that pushes': [
    [agent('0x30 _x40 0x200'), finding('smart_failed', '3x30 _x40 3x200')],
    [CRITICAL, 10],
    [onHost('DrivewatchAgentSilent'), 51, 70],
  ],
  'an alert outlasts the reboot of a scraped host': [
    [
      series('up', {}, '1x30 0x11 1x200'),
      agent('0x30 stale _x11 0x200'),
      finding('smart_failed', '3x30 stale _x11 3x200'),
    ],
    [CRITICAL, 10],
  ],
  'a pulled drive is missing, and no more': [
    [
      agent(),
      state('missing'),
      finding('missing', '3x300'),
      finding('controller_lost', '3x300'),
      finding('io_errors', '3x300'),
    ],
    [onDrive('DriveMissing', 'critical'), 10],
  ],
  'an unreadable drive pages, but not again when it goes missing': [
    [agent(), state('unreadable', '1x90 stale'), finding('unreadable', '3x90 stale'), finding('missing', '_x91 3x200')],
    [onDrive('DriveUnreadable', 'critical'), 10],
  ],
  'an unreadable drive that serves I/O is a warning': [
    [agent(), state('unreadable'), finding('unreadable', '2x300')],
    [onDrive('DriveUnreadable', 'warning'), 10],
  ],
  'a drive that is slow on and off is one alert': [
    [agent(), finding('slow', '2x9 stale _x2 '.repeat(15).trim())],
    [onDrive('DriveSlow', 'warning'), 20],
  ],
  'wear is a notice': [
    [agent(), finding('wear_high', '1x300'), finding('wear_out_soon', '1x300')],
    [onDrive('DriveWearingOut', 'info'), 120],
  ],
  'a dead controller is one page': [
    [
      agent(),
      ...each('ABCD', (drive, at) => finding(at ? 'missing' : 'unreadable', `_x${2 * at + 1} 3x200`, { drive })),
    ],
    [onHost('HostDrivesLost', 'critical'), 15],
  ],
  'two missing drives are two pages': [
    [agent(), ...each('AB', (drive) => finding('missing', '3x300', { drive }))],
    ...each('AB', (drive) => [onDrive('DriveMissing', 'critical', { drive }), 10]),
  ],
  'a slow host is one alert, and a stalled one pages': [
    [agent(), ...each('ABC', (drive) => finding('slow_host', '2x59 3x200', { drive }))],
    [onHost('HostDrivesSlow'), 20, 59],
    [onHost('HostDrivesStalled', 'critical'), 70],
  ],
  'the I/O errors of a stalled host do not page for each drive': [
    [
      agent(),
      ...[...'ABC'].flatMap((drive) => each(['slow_host', 'io_errors'], (code) => finding(code, '3x300', { drive }))),
    ],
    [onHost('HostDrivesStalled', 'critical'), 10],
  ],
  'a reseat, a short slow spell, old damage and muted findings are no alert': [
    [
      agent(),
      finding('missing', '3x3 stale'),
      finding('slow', '_x30 2x10 stale'),
      finding('slow_host', '_x60 2x10 stale'),
      finding('old_damage', '1x300'),
      ...each(['smart_failed', 'wear_high', 'unreadable'], (code) => finding(code, '0x300')),
      state('unreadable'),
    ],
  ],
  'slowness at watch is no alert': [
    [agent(), finding('slow', '1x300'), ...each('BC', (drive) => finding('slow_host', '1x300', { drive }))],
  ],
  'slowness alerts from when it is confirmed': [
    [agent(), finding('slow', '1x59 2x240')],
    [onDrive('DriveSlow', 'warning'), 80],
  ],
  'a sleeping drive is no alert': [[agent(), state('standby'), lastRead('-900000x300')]],
  'an unsupported drive is no alert': [[agent(), state('unsupported')]],
  'an idle disk that is read every two hours is no alert': [[agent(), state('readable'), lastRead('0x119 7200x119')]],
  'reads that stopped are told': [
    [agent(), state('readable'), lastRead('-7200x300')],
    [onHost('DrivewatchReadsStuck'), 120],
  ],
  'drives that never answered are one alert': [
    [agent(), ...each('ABC', (drive) => ofDrive('drive_state', '1x300', { drive, state: 'unreadable' }))],
    [onHost('DrivewatchReadsStuck'), 60],
  ],
  'a scraped agent is silent under any job name': [
    [series('up', { job: 'disks' }, '1x10 0x200'), agent('0x10 stale', { job: 'disks' })],
    [onHost('DrivewatchAgentSilent', 'warning', { job: 'disks' }), 31],
  ],
  'a target that never answered is silent, unless it is another exporter': [
    [series('up', {}, '0x300'), series('up', { job: 'node' }, '0x300')],
    [onHost('DrivewatchAgentSilent'), 15],
  ],
  'a target that was taken out is not silent': [[series('up', {}, '1x10 stale'), agent('0x10 stale')]],
  'an agent with a new label is not silent': [[agent('0x10'), agent('_x11 0x200', { rack: 'r4' })]],
  'a fleet that goes silent is one alert': [
    each('123456', (host) => agent('0x10', { instance: `h${host}` })),
    [onJob('DrivewatchFleetSilent'), 31],
  ],
  'an agent that runs from memory is told': [
    [agent(), series('drivewatch_state_healthy', {}, '1x9 0x200')],
    [onHost('DrivewatchStateUnwritable'), 40],
  ],
  'an alert outlasts a first sample after a reboot that lacks the drive': [
    [agent('0x30 _x8 2330x200'), finding('smart_failed', '3x30 _x9 3x200')],
    [CRITICAL, 10],
  ],
  'an alert ends soon after a reboot that mended the drive': [
    [agent('0x30 _x8 2330x200'), finding('smart_failed', '3x30')],
    [CRITICAL, 10, 41],
  ],
  'an agent with no drive is told, but not one whose first search is slow': [
    [
      bareAgent('0x300'),
      bareAgent('0x300', { instance: 'h2' }),
      ofDrive('drive_info', '_x20 1x200', { instance: 'h2' }),
    ],
    [onHost('DrivewatchNoDrives'), 60],
  ],
  'a diskless host is no alert, but one whose drives are all left out is': [
    [
      bareAgent('0x300'),
      series('drivewatch_diskless', {}, '0x300'),
      bareAgent('0x300', { instance: 'h2' }),
      series('drivewatch_diskless', { instance: 'h2' }, '1x300'),
    ],
    [onHost('DrivewatchNoDrives'), 60],
  ],
  'a probe that is down is told, but not one that restarts': [
    [
      series('drivewatch_probe_up', {}, '1x9 0x200'),
      series('drivewatch_probe_up', { instance: 'h2' }, '1x9 0x5 1x200'),
    ],
    [onHost('DrivewatchProbeDown'), 25],
  ],
  'two agents of one name are told': [
    [agent('0x300', { site: 'a' }), agent('7x300', { site: 'b' })],
    [onHost('DrivewatchNameShared'), 20],
  ],
  'one agent that is seen twice, or restarts with a new label, shares no name': [
    [
      ...each('ab', (replica) => agent('0x300', { replica })),
      agent('0x10', { instance: 'h2' }),
      agent('_x11 660x200', { instance: 'h2', rack: 'r4' }),
    ],
  ],
  'retired hosts are forgotten with their findings, and a later death is told': [
    [
      ...each('234567', (host) => [agent('0x10', { instance: `h${host}` }), retired(`h${host}`, '_x12 1x120 stale')]),
      finding('smart_failed', '3x10', { instance: 'h2' }),
      ...each('890', (host) => agent('0x300', { instance: `h${host}` })),
      agent('0x60'),
    ],
    [{ ...CRITICAL, instance: 'h2' }, 10, 15],
    [onHost('DrivewatchAgentSilent'), 81],
  ],
  'a fleet that has long been silent does not hide a later death': [
    [
      ...each('234567', (host, at) => agent(`0x${10 + at}`, { instance: `h${host}` })),
      ...each('890', (host) => agent('0x300', { instance: `h${host}` })),
      agent('0x60'),
    ],
    [onJob('DrivewatchFleetSilent'), 36],
    [onHost('DrivewatchAgentSilent'), 81],
  ],
  'a receiver that is down is one alert, and another says when events are lost': [
    [sink('backlog_age_seconds', '0+60x300'), sink('backlog_age_seconds', '0+60x300', 'h2'), dropped('0x59 1+1x200')],
    [onJob('DrivewatchPushStuck', { sink: 'otlp' }), 31],
    [onJob('DrivewatchEventsLost'), 65],
  ],
  'one burst of refusals is told': [
    [agent(), sink('refused_total', '0x20 5000000x200'), lostAt('refused', '_x21 1250x200')],
    [onJob('DrivewatchPushRefused', { sink: 'otlp' }), 26, 80],
  ],
  'a refusal before the first sample is told': [
    [agent(), sink('refused_total', '9x300')],
    [onJob('DrivewatchPushRefused', { sink: 'otlp' }), 5, 59],
  ],
  'a refusal just before a restart is told': [
    [agent(), sink('refused_total', '0x300'), lostAt('refused', '-30x300')],
    [onJob('DrivewatchPushRefused'), 5, 59],
  ],
  'a spool that is too small is told': [
    [sink('backlog_age_seconds', '0x300'), dropped('0+1x300', 'readings'), dropped('0x300')],
    [onJob('DrivewatchSpoolFull'), 16],
  ],
  'readings that were lost before the first sample are told': [
    [dropped('7x300', 'readings'), lostAt('full', '-14400x300')],
    [onJob('DrivewatchSpoolFull'), 15, 119],
  ],
  'events that were lost before the first sample are one alert': [
    [dropped('7x300'), lostAt('full', '0x300'), lostAt('full_events', '0x300')],
    [onJob('DrivewatchEventsLost'), 5],
  ],
  'the backlog of a retired sink is a notice that ends': [
    [lostAt('unset', '-14400x300')],
    [onJob('DrivewatchBacklogAbandoned', { severity: 'info' }), 5, 119],
  ],
  'damage that was found at the start is told': [[lostAt('damaged', '0x300')], [onHost('DrivewatchStateDamaged'), 5]],
  'a short outage and old losses are no alert, also after a restart': [
    [
      agent('-90000x60 3600x200'),
      sink('backlog_age_seconds', '0+60x20 0x200'),
      sink('refused_total', '500x60 0x200'),
      dropped('7x300'),
      ...each(['full', 'full_events', 'unset', 'damaged', 'refused'], (cause) => lostAt(cause, '-80000x300')),
      series('drivewatch_state_healthy', {}, '0x5 1x200'),
    ],
  ],
};

for (const [name, [input_series, ...expected]] of Object.entries(CASES)) {
  t.test(name, needsPromtool(), async (t) => {
    const firingAt = (minute) => ({
      expr: 'group without (alertstate) (ALERTS{alertstate="firing"})',
      eval_time: `${minute}m`,
      exp_samples: expected
        .filter(([, first, last = Infinity]) => first <= minute && minute <= last)
        .map(([labels]) => ({ labels: selector('', labels), value: 1 })),
    });
    const promql_expr_test = Array.from({ length: 151 }, (_, at) => firingAt(at));
    testRules(t, 'alerts', { input_series: input_series.flat(2), promql_expr_test });
  });
}

t.test('the text names the device, slot and findings of a drive with an odd id', needsPromtool(), async (t) => {
  const drive = 'A"}\\ `{{.+';
  const input_series = [
    ofDrive('drive_info', '1x20', { drive, slot: 'ata3' }),
    finding('smart_failed', '3x20', { drive, action: 'replace_drive' }),
    finding('young', '0x20', { drive }),
  ];
  const exp_annotations = {
    summary: `${drive} on h1 is failing`,
    description: 'Device sda, slot ata3.\nsmart_failed: replace_drive (docs/findings.md#smart_failed)',
    runbook_url: 'docs/alerts.md#drivecritical',
  };
  const { alertname, ...exp_labels } = { ...CRITICAL, drive };
  const alert_rule_test = [{ alertname, eval_time: '15m', exp_alerts: [{ exp_labels, exp_annotations }] }];
  testRules(t, 'alerts', { input_series, alert_rule_test });

  for (const drivewatch_docs of ['https://wiki.example.org/dw', 'https://wiki.example.org/dw/']) {
    const linked = JSON.parse(JSON.stringify(alert_rule_test).replaceAll('docs/', 'https://wiki.example.org/dw/'));
    testRules(t, 'alerts', { input_series, alert_rule_test: linked, external_labels: { drivewatch_docs } });
  }
});

t.test('each alert fires in a case, and links to its entry in the docs', async (t) => {
  const fired = Object.values(CASES).flatMap(([, ...expected]) => expected.map(([labels]) => labels.alertname));
  const names = alerts.map((rule) => rule.alert);
  t.same(new Set(fired), new Set(names));
  t.same(read('docs/alerts.md').match(/(?<=^### ).+/gm), names);
  for (const { alert, annotations } of alerts)
    t.equal(annotations.runbook_url, alerts[0].annotations.runbook_url.replace(/#\w+$/, `#${alert.toLowerCase()}`));
});

t.test('the rules name only metrics and findings that exist', async (t) => {
  const text = [...rules, ...readRules('fleet').groups[0].rules].map((rule) => rule.expr).join('\n');
  const metrics = read('docs/metrics.md');
  const names = new Set(text.match(/(?<!:)drivewatch_\w+/g));
  t.ok(names.size > 0);
  for (const name of names) t.ok(metrics.includes(`\`${name}\``), name);
  const codes = text.match(/(?<=code[=!~]+")[^"]+/g).flatMap((list) => list.split('|'));
  for (const code of new Set(codes)) t.ok(FINDING_CODES.includes(code), code);
});
