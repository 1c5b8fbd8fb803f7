import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { connect, drivewatch, follow } from '../support/daemon.js';

t.setTimeout(120_000);

t.test('in the demo one drive degrades and one turns slow, and Ctrl-C leaves nothing behind', async (t) => {
  const temporary = t.testdir();
  const main = fileURLToPath(import.meta.resolve('#scripts/demo/main'));
  const demo = follow(t, [main, '--web.listen-address', '127.0.0.1:0'], { TMPDIR: temporary });
  const daemon = await connect(demo);
  await demo.event('symptom.increased', 'sdc');
  await demo.event('slow.started', 'nvme2n1');

  const drives = await daemon.drives();
  t.equal(drives.length, 12);
  const troubled = drives.filter((reading) => reading.health.level !== 'ok').map((reading) => reading.drive.device);
  t.same(troubled.sort(), ['/dev/nvme2n1', '/dev/sdc']);
  t.match(demo.stderr, 'SIMULATED');
  t.match(demo.stderr, `http://${daemon.address}/`);
  const [, command] = / (status --.*)/.exec(demo.stderr);
  t.match((await drivewatch(command.split(' '))).stdout, 'nvme2n1', 'the command that it suggests works');

  t.equal(readdirSync(temporary).length, 1);
  t.equal(await demo.stop('SIGINT'), 0);
  t.same(readdirSync(temporary), []);
});
