import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import t from 'tap';
import { currentFailure } from '#agent/analysis/daily/failure';
import { command } from '#agent/analysis/storage/commands';
import { observeStack } from '#agent/analysis/storage/observe';
import { stepsFor } from '#agent/analysis/tickets/causes';
import { closeByOperator } from '#agent/analysis/tickets/operator';
import { openTickets } from '#agent/analysis/tickets/ticket';
import { analysedHost, named, readable, START } from '../../../support/analysis.js';

const DAY = 86400;
const NAMES = ['sda', 'sdb', 'sdc'];

const member = (device, more) => ({ name: `/dev/${device}`, device, state: 'active', ...more });
const layer = (kind, name, device, members, atLeast = members.length, more = {}) => {
  const needs = { atLeast, of: members.map((one) => one.name) };
  return { kind, name, device, members, needs, ...more };
};
const mirror = (kind, name, members, more = {}) => {
  const degraded = members.filter(({ state }) => state === 'active').length < 2;
  const array = { id: name, redundant: true, degraded, ...more };
  return layer(kind, name, kind === 'md' ? name : undefined, members, 1, { array });
};
const mounted = (device, fsType = 'ext4') => layer('filesystem', '/srv', undefined, [member(device)], 1, { fsType });
/** A mounted mirror whose members, from sda on, are in these states. */
const md = (...states) => {
  const members = states.flatMap((state, at) => (state ? member(NAMES[at], { state }) : []));
  return [mirror('md', 'md0', members), mounted('md0')];
};
const counting = (kind, name, first, second) => [
  mirror(kind, name, [member('sda', { errors: first }), member('sdb', { errors: second })]),
];
const zfs = (first, second = 0) => counting('zfs', 'my tank', { checksum: first }, { checksum: second });

/** Three drives. `see` gives them layers, and `read` reads them; each is five minutes on unless told. */
function server(outcomeOf = (name) => readable(name)) {
  let host = analysedHost();
  let now = 0;
  const self = {
    state: () => host.state,
    drive: (name) => host.state.places.get(`/dev/${name}`).drive,
    levels: (name) => Object.fromEntries(self.drive(name).health.findings.map(({ code, level }) => [code, level])),
    ticket: (name) => openTickets(self.drive(name))[0],
    close: (name) => closeByOperator(host.state, { drive: self.drive(name), ticket: self.ticket(name) }, START + now),
    see(layers, more) {
      now += 300;
      return observeStack(host.state, { layers, partitions: new Map(), unread: {}, ...more }, START + now);
    },
    read(values = {}, seconds = 300) {
      now += seconds;
      const outcome = (name) => (values[name] ? readable(name, values[name]) : outcomeOf(name));
      return host.round(now, ...NAMES.map((name) => [name, outcome(name)]));
    },
    wait: (values) => Array.from({ length: 5 }, () => self.read(values)).flat(),
    restart() {
      const memory = JSON.parse(JSON.stringify(host.state.memory));
      host = host.restarted();
      host.state.memory = memory;
      return self.read();
    },
  };
  self.read();
  return self;
}

const news = (events) =>
  events
    .filter(({ event }) => /^(ticket|array)\./.test(event))
    .map(({ event, drive, name }) => `${event} ${name ?? drive.device.slice(5)}`);
const WORN = { sda: { pending_sectors: 40 } };

t.test('a failed member has a ticket until it is back in sync, and the array is told once', async (t) => {
  const host = server();
  t.same(news(host.see(md('active', 'active'))), []);
  t.same(news(host.see(md('active', 'failed'))), ['array.degraded md0', 'ticket.opened sdb']);
  const { summary, steps } = host.ticket('sdb');
  t.equal(summary, 'it failed as a member of md0, which is degraded');
  t.match(steps[0], 'It is a failed member of md0. It is safe to pull');
  t.match(steps[1], '`mdadm /dev/md0 --remove /dev/sdb`, then `mdadm /dev/md0 --add NEW`');
  t.notOk(host.state().memory.life?.lastFailure, 'its siblings are not alarmed');
  t.same(news([...host.restart(), ...host.see([]), ...host.see(md('active', 'failed'))]), []);
  t.same(news([...host.see(md('active')), ...host.wait()]), [], 'removed from the array');
  t.same(news([...host.see(md('active', 'rebuilding')), ...host.wait()]), []);
  const ended = [...host.see(md('active', 'active')), ...host.wait()];
  t.same(news(ended), ['array.restored md0', 'ticket.closed sdb']);
  t.equal(named(ended, 'ticket.closed')[0].resolution, 'recovered');
});

t.test('a drive with no SMART gets the same ticket', async (t) => {
  const host = server(() => ({ state: 'unsupported', reason: 'virtio' }));
  t.same(news(host.see(md('active', 'failed'))), ['array.degraded md0', 'ticket.opened sdb']);
});

t.test('closing the ticket of a removed member ends its finding', async (t) => {
  const host = server();
  host.see(md('active', 'failed'));
  host.see(md('active'));
  host.close('sdb');
  t.same(news(host.wait()), []);
  t.notOk(host.levels('sdb').array_member_failed);
});

t.test('a planned replacement condemns nothing, but a failure that a spare covers does', async (t) => {
  const planned = server();
  const stages = [
    md('active', 'active', 'spare'),
    md('active', 'active', 'rebuilding'),
    md('active', 'failed', 'active'),
  ];
  t.same(news([...stages, md('active', undefined, 'active')].flatMap((stage) => planned.see(stage))), []);
  t.equal(planned.drive('sdb').health.level, 'ok');

  const failed = server();
  stages[1] = md('active', 'failed', 'rebuilding');
  const events = [...stages.flatMap((stage) => failed.see(stage)), ...failed.wait()];
  t.same(news(events), ['array.degraded md0', 'ticket.opened sdb', 'array.restored md0']);
});

t.test('a failing drive is critical while it holds the last copy, which is no failure of its own', async (t) => {
  const host = server();
  host.see(md('active', 'active'));
  host.read(WORN);
  t.match(host.ticket('sda'), { severity: 'warning', steps: [/It is safe to pull/, /--replace \/dev\/sda/] });
  t.match(
    host.ticket('sda').steps[1],
    'no free bay, run `mdadm /dev/md0 --fail /dev/sda`, `mdadm /dev/md0 --remove /dev/sda` instead',
  );
  const [worse] = named(host.see(md('active', 'failed')), 'ticket.reminder');
  t.match(worse, {
    reason: 'worse',
    severity: 'critical',
    steps: [/^This is the last copy of md0: rebuild before you pull it/],
  });
  t.notMatch(worse.steps.join(), '--fail', 'the last copy is never taken out');
  t.match(host.drive('sda').health.findings[0].message, /^it holds the last copy of md0 and is itself at risk: \w/);
  t.notOk(currentFailure(host.drive('sda'), START));
  host.see(md('active', 'active'));
  t.match(host.ticket('sda').steps[0], 'It is safe to pull');
  t.equal(host.drive('sda').health.level, 'warning');
  t.notOk(currentFailure(host.drive('sda'), START));
  t.same(news(host.read({ sda: { pending_sectors: 4000 } })), ['ticket.reminder sda']);
  t.ok(currentFailure(host.drive('sda'), START));
});

t.test(
  'a ticket does not get worse when a shutdown takes layers away, but does when the other copy is in doubt',
  async (t) => {
    const partitions = new Map([['sda', [{ name: 'sda1' }, { name: 'sda2' }]]]);
    const pair = (name, part, errors) => mirror('md', name, [member(part), member('sdb', { errors })]);
    const host = server();
    const worsened = (...layers) =>
      named(host.see(layers, { partitions }), 'ticket.reminder').map((event) => event.worsened);
    worsened(pair('md0', 'sda1'), pair('md1', 'sda2'));
    host.read(WORN);
    t.match(host.ticket('sda').steps[0], 'It is safe to pull');
    t.same(worsened(pair('md0', 'sda1')), []);
    t.match(host.ticket('sda').steps[0], 'a program may use sda2 directly');
    t.same(
      worsened({ ...pair('md0', 'sda1'), needs: undefined, array: undefined }, mounted('md0'), pair('md1', 'sda2')),
      [],
    );
    t.match(host.ticket('sda').steps[0], 'it is not certain', 'as of an LVM RAID when dmsetup does not answer');
    t.same(worsened(pair('md0', 'sda1', { read: 1 }), mounted('md0'), pair('md1', 'sda2')), [['unsafe_to_pull']]);
  },
);

t.test('a lone disk is not escalated', async (t) => {
  const host = server();
  host.see([mounted('sda')]);
  host.read(WORN);
  t.match(host.ticket('sda'), { severity: 'warning', steps: ['It holds /srv. Do not pull it yet'] });
});

t.test('a ticket whose findings have gone quiet stops saying safe too', async (t) => {
  const host = server();
  host.see(md('active', 'active'));
  for (const errors of [0, 2]) host.read({ sda: { uncorrectable_errors: errors } });
  host.read({ sda: { uncorrectable_errors: 2 } }, 40 * DAY);
  t.equal(host.drive('sda').health.level, 'watch');
  t.same(news(host.see(md('active', 'rebuilding'))), ['array.degraded md0', 'ticket.reminder sda']);
  t.match(host.ticket('sda').steps[0], /^This is the last copy/);
});

t.test('new checksum errors blame that member, with steps that fit, and outlast a clearing', async (t) => {
  const host = server();
  host.see(zfs(0));
  t.same(news(host.see(zfs(3))), ['ticket.opened sda']);
  const { summary, steps } = host.ticket('sda');
  t.match(summary, 'the drive returned wrong data: my tank counted 3 new checksum errors');
  t.match(steps.join(' '), /`zpool replace 'my tank' \/dev\/sda NEW`.*`zpool scrub 'my tank'`/);
  t.notMatch(steps.join(' '), /fsck|xfs_repair/);
  t.same(news([...host.see(zfs(0)), ...host.wait()]), []);
  host.close('sda');
  t.same(news(host.wait()), []);
  t.same(news(host.see(zfs(1))), ['ticket.opened sda'], 'further growth');
  t.same(news([...host.read({}, 8 * DAY), ...host.wait()]), ['ticket.closed sda']);
});

t.test('a pool that cannot be read is neither restored nor cured', async (t) => {
  const host = server();
  const members = [member('sda', { errors: { checksum: 12 } }), member('sdb', { state: 'spare' })];
  t.same(news(host.see([mirror('zfs', 'tank', members)])), ['array.degraded tank', 'ticket.opened sda']);
  t.same(news([...host.see([], { unread: { zfs: 'zpool timed out' } }), ...host.wait()]), []);
});

t.test('old counts, equal counts and a shared member are only watched', async (t) => {
  const stripe = layer('md', 'md1', 'md1', [member('sda'), member('sdb')]);
  const over = (checksum) => [stripe, mirror('zfs', 'tank', [member('md1', { errors: { checksum } }), member('sdc')])];
  const cases = {
    old: [counting('btrfs', '/srv', { checksum: 500, read: 9 }, {})],
    equal: [zfs(0), zfs(40, 40), zfs(0)],
    shared: [over(0), over(50)],
    'shared and failed': [[stripe, mirror('md', 'md0', [member('md1', { state: 'failed' }), member('sdc')])]],
    'one corrected read': [0, 8].map((corrected) => counting('md', 'md0', { corrected }, {})),
  };
  for (const [name, stages] of Object.entries(cases)) {
    const host = server();
    t.same(
      named(
        stages.flatMap((stage) => host.see(stage)),
        'ticket.opened',
      ),
      [],
      name,
    );
    t.equal(host.drive('sda').health.level, 'watch', name);
  }
});

t.test('errors that md keeps correcting, and errors counted while unmounted, open a ticket', async (t) => {
  const host = server();
  for (const corrected of [100, 116]) host.see(counting('md', 'md0', { corrected }, {}));
  host.read({}, DAY);
  t.same(news(host.see(counting('md', 'md0', { corrected: 132 }, {}))), ['ticket.opened sda']);

  const other = server();
  other.see(counting('btrfs', '/srv', { write: 0 }, {}));
  other.see([]);
  t.same(news(other.see(counting('btrfs', '/srv', { write: 1 }, {}))), ['ticket.opened sda']);
  t.match(other.ticket('sda').steps[1], '`btrfs replace start /dev/sda NEW /srv`');
});

t.test('LVM gets the commands for a plain volume and for a RAID image', async (t) => {
  const image = (name, device, below) => layer('lvm', `vg/${name}`, device, [member(below)], 1, { internal: true });
  const raid = { ...mirror('lvm', 'vg/data', [member('dm-0'), member('dm-1')]), device: 'dm-2' };
  const cases = [
    [[layer('lvm', 'vg/data', 'dm-0', [member('sda')]), mounted('dm-0')], '`pvmove /dev/sda NEW`', /lvconvert/],
    [
      [image('data_rimage_0', 'dm-0', 'sda'), image('data_rimage_1', 'dm-1', 'sdb'), raid, mounted('dm-2')],
      '`lvconvert --replace /dev/sda vg/data NEW`',
      /pvmove/,
    ],
    [[md('active', 'active')[0], layer('lvm', 'vg/data', 'dm-0', [member('md0')])], 'mdadm', /pvmove/],
  ];
  for (const [layers, wanted, unwanted] of cases) {
    const host = server();
    host.see(layers);
    host.read(WORN);
    t.match(host.ticket('sda').steps[1], wanted);
    t.notMatch(host.ticket('sda').steps[1], unwanted);
  }
});

t.test('the checker fits the file system', async (t) => {
  const cases = [
    [[mounted('sda', 'xfs')], '`xfs_repair /dev/sda`', /fsck/],
    [[mounted('sda')], '`e2fsck -f /dev/sda`', /xfs_repair/],
    [counting('btrfs', '/srv', {}, {}), '`btrfs scrub start /srv`', /fsck|xfs_repair/],
  ];
  for (const [layers, wanted, unwanted] of cases) {
    const host = server();
    host.see(layers);
    const text = stepsFor({ code: 'filesystem_errors', action: 'check_filesystem' }, host.drive('sda')).join(' ');
    t.match(text, wanted);
    t.notMatch(text, unwanted);
  }
});

t.test('a drive whose block device has gone keeps its usage', async (t) => {
  const host = server();
  host.see(md('active', 'active'));
  host.see(md('active'), { blocks: new Set(['sda', 'sdc']) });
  t.match(host.drive('sdb').usage.used_by, [{ name: 'md0' }, { name: '/srv' }]);
  const steps = stepsFor({ code: 'missing' }, { ...host.drive('sdb'), state: 'missing' });
  t.match(steps, ['When it was last seen it held md0, /srv', '`mdadm /dev/md0 --remove detached`']);
});

t.test('whatever an array does, only a member that failed has a ticket, and its news alternate', async (t) => {
  const state = fc.constantFrom('active', 'spare', 'rebuilding', 'failed', undefined);
  const property = fc.property(fc.array(fc.tuple(state, state, state), { maxLength: 12 }), (stages) => {
    const host = server();
    const events = stages.flatMap((states) => host.see(md(...states)));
    const told = events.filter(({ event }) => event.startsWith('array.'));
    const innocent = NAMES.filter((_, at) => stages.every((states) => states[at] !== 'failed'));
    return (
      told.every(({ event }, at) => event === (at % 2 ? 'array.restored' : 'array.degraded')) &&
      innocent.every((name) => !host.drive(name).tickets)
    );
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 100 }));
});

t.test('a shell reads each word of a command as it was', async (t) => {
  const words = ['my tank', "it's", '$HOME', '*', 'a;b', '"', '\\', '~', ''];
  const line = command('printf', '%s\n', ...words).slice(1, -1);
  t.same(execFileSync('sh', ['-c', line], { encoding: 'utf8' }).split('\n').slice(0, -1), words);
});
