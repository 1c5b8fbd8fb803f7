import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseAllDocuments } from 'yaml';

export const MANIFEST = fileURLToPath(new URL('../../kubernetes/drivewatch.yaml', import.meta.url));

/** A fresh copy of the manifest's objects, by kind. */
export function readManifest() {
  const objects = parseAllDocuments(readFileSync(MANIFEST, 'utf8')).map((document) => document.toJS());
  return Object.fromEntries(objects.map((object) => [object.kind, object]));
}

/** The pod that the DaemonSet's controller would make. */
export function podOf(daemonSet, name = 'drivewatch') {
  const { metadata, spec } = daemonSet.spec.template;
  return { apiVersion: 'v1', kind: 'Pod', metadata: { ...metadata, name }, spec };
}
