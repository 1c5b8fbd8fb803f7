import { parse, stringify } from 'yaml';
import { debianTool } from '../../support/debian.js';
import { podOf, readManifest } from '../../support/manifest.js';

export const NODE = 'node-7';
const [AGENT, PROBE] = ['drivewatch-agent', 'drivewatch-probe'];

/** The manifest for `podman kube play`, which knows no DaemonSet and no node name, with faster reads. */
function playable() {
  const { ConfigMap, DaemonSet } = readManifest();
  const pod = podOf(DaemonSet);
  // podman would restart the init container for ever.
  pod.spec.restartPolicy = 'OnFailure';
  for (const container of pod.spec.containers) {
    container.env = container.env.map((variable) =>
      variable.valueFrom?.fieldRef.fieldPath === 'spec.nodeName' ? { name: variable.name, value: NODE } : variable,
    );
    // podman would run curl inside the container for it. The test asks that path itself.
    container.livenessProbe = undefined;
  }
  const faster = { smartctl: { interval: '15s' }, latency: { interval: '2s' } };
  ConfigMap.data['config.yaml'] = stringify({ ...parse(ConfigMap.data['config.yaml']), ...faster });
  return [ConfigMap, pod].map((object) => stringify(object)).join('---\n');
}

/** For boot(): the pod, the pause program that podman wants for one, and a network that needs no iptables. */
export function podFiles() {
  const plugins = [{ type: 'ptp', ipam: { type: 'host-local', subnet: '10.88.0.0/24' } }];
  return {
    '/root/pod.yaml': playable(),
    '/usr/libexec/podman/catatonit': { from: debianTool('catatonit', 'usr/bin/catatonit') },
    '/etc/cni/net.d/lab.conflist': JSON.stringify({ cniVersion: '0.4.0', name: 'lab', plugins }),
  };
}

/** Starts a new pod, and gives the ways to watch it. */
export async function startPod(guest) {
  const address = await guest.output(
    `podman kube play --network lab /root/pod.yaml >&2
    podman inspect -f '{{.NetworkSettings.Networks.lab.IPAddress}}' ${AGENT}`,
    900,
  );
  const pids = async () => (await guest.output(`podman inspect -f '{{.State.Pid}}' ${AGENT} ${PROBE}`)).split('\n');
  const get = (path) => guest.run(`sleep 1; curl -sf http://${address}:9633${path}`);

  /** The readings by serial, once they pass `check`. The SAS drive goes by its protocol. */
  const readings = (what, check) =>
    guest.until(what, async () => {
      const { code, stdout } = await get('/api/v1/drives');
      const all = code === 0 && bySerial(JSON.parse(stdout).drives);
      return all && check(all) && all;
    });

  return { get, readings, pids, exec: (line) => guest.run(`podman exec ${AGENT} ${line}`) };
}

export function bySerial(readings) {
  const read = readings.filter(({ state }) => state === 'readable');
  return Object.fromEntries(read.map((one) => [one.drive.protocol === 'scsi' ? 'SAS' : one.drive.serial, one]));
}
