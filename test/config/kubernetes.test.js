import { readFileSync } from 'node:fs';
import t from 'tap';
import { VERSION } from '#agent/export/metrics/agent-series';
import { imageName } from '#scripts/package/image';
import { readManifest } from '../support/manifest.js';

const { spec } = readManifest().DaemonSet.spec.template;
const [probe, agent] = spec.containers;
const hostPaths = ({ volumeMounts }) =>
  volumeMounts.flatMap(({ name, readOnly }) => {
    const path = spec.volumes.find((volume) => volume.name === name).hostPath?.path;
    return path ? `${path} ${readOnly ? 'ro' : 'rw'}` : [];
  });

t.test("every container runs this version's image", async (t) => {
  const images = [...spec.initContainers, ...spec.containers].map(({ image }) => image);
  t.strictSame([...new Set(images)], [imageName(VERSION)]);
});

t.test('the probe keeps the capabilities of its systemd unit', async (t) => {
  const unit = readFileSync(new URL('../../systemd/drivewatch-probe.service', import.meta.url), 'utf8');
  const granted = /^AmbientCapabilities=(.*)/m.exec(unit)[1].toLowerCase().replaceAll('cap_', '+').replaceAll(' ', ',');
  for (const set of ['bounding-set', 'inh-caps', 'ambient-caps'])
    t.ok(probe.command.includes(`--${set}=-all,${granted}`), set);
});

t.test('each container has no more of the node than the manual says', async (t) => {
  t.notOk(spec.hostNetwork || spec.hostPID || spec.hostIPC || spec.shareProcessNamespace);
  t.strictSame([hostPaths(probe), probe.ports], [['/dev rw'], undefined]);
  t.strictSame(hostPaths(agent), ['/var/lib/drivewatch-pod rw', '/proc/1/mountinfo ro', '/run/udev/data ro']);
});
