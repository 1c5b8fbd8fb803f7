import t from 'tap';
import { needsKubernetes, startKubernetes } from '../support/kubernetes.js';
import { MANIFEST, podOf, readManifest } from '../support/manifest.js';

const STRICT = ['--validate=strict', '--warnings-as-errors'];
const container = ({ spec }, name) => spec.template.spec.containers.find((one) => one.name === name);

const SPOILED = {
  'a misspelt field': [
    (daemonSet) => Object.assign(container(daemonSet, 'agent').securityContext, { readOnlyRootFileSystem: true }),
    /unknown field .*readOnlyRootFileSystem/,
  ],
  'a volume that is not there': [
    (daemonSet) => daemonSet.spec.template.spec.volumes.pop(),
    /volumeMounts\[\d\]\.name: Not found/,
  ],
};

const timeout = 600_000;
t.setTimeout(timeout);

t.test('a real kube-apiserver', { ...needsKubernetes(), timeout }, async (t) => {
  const kubectl = await startKubernetes(t);
  const tryOut = (object, namespace = 'drivewatch') =>
    kubectl(
      ['create', ...STRICT, '--dry-run=server', '-n', namespace, '-o', 'json', '-f', '-'],
      JSON.stringify(object),
    );
  // The controller that gives each namespace its account does not run here.
  const addAccount = (namespace) => kubectl(['create', 'serviceaccount', 'default', '-n', namespace]);

  await t.test('accepts the manifest with no warning, and a restart of it', async (t) => {
    const applied = await kubectl(['apply', ...STRICT, '-f', MANIFEST]);
    t.has(applied, { exitCode: 0, stderr: '' });
    t.equal(applied.stdout.match(/ created$/gm)?.length, 3);
    t.has(await kubectl(['-n', 'drivewatch', 'rollout', 'restart', 'daemonset/drivewatch']), { exitCode: 0 });
  });

  await t.test('admits its pod, and gives it no token', async (t) => {
    await addAccount('drivewatch');
    const { stdout, stderr } = await tryOut(podOf(readManifest().DaemonSet));
    t.equal(stderr, '');
    const names = (volumes) => volumes.map(({ name }) => name);
    t.strictSame(names(JSON.parse(stdout).spec.volumes), names(readManifest().DaemonSet.spec.template.spec.volumes));
  });

  await t.test('would admit the agent as restricted but for its host paths, and never the probe', async (t) => {
    await kubectl(['create', 'namespace', 'strict']);
    await kubectl(['label', 'namespace', 'strict', 'pod-security.kubernetes.io/enforce=restricted']);
    await addAccount('strict');
    const { DaemonSet } = readManifest();
    const pod = podOf(DaemonSet);
    t.match((await tryOut(pod, 'strict')).stderr, /violates PodSecurity.*privileged \(container "probe"/);
    const volumes = pod.spec.volumes.map(({ name }) => ({ name, emptyDir: {} }));
    const spec = { ...pod.spec, initContainers: [], containers: [container(DaemonSet, 'agent')], volumes };
    t.has(await tryOut({ ...pod, spec }, 'strict'), { exitCode: 0, stderr: '' });
  });

  for (const [name, [spoil, complaint]] of Object.entries(SPOILED)) {
    await t.test(`refuses a copy with ${name}`, async (t) => {
      const { DaemonSet } = readManifest();
      DaemonSet.metadata.name = 'spoiled';
      spoil(DaemonSet);
      t.match(await tryOut(DaemonSet), { exitCode: 1, stderr: complaint });
    });
  }
});
