import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './root.js';

interface Dependency {
  /** Its name, version and licence, then the licence's text. */
  notice: string;
  /** What Node can load, from the top of the checkout. */
  files: string[];
}

type Locked = { version: string; license?: string; dev?: boolean; optional?: boolean; devOptional?: boolean };

const LOADABLE = /\.([cm]?js|json)$/;
const UNUSED = /^(tests?|docs?|examples?|benchmarks?|browser|node_modules)\/|(^|\/)\./;

/** The packages that the daemon needs at run time, as the lock file lists them. */
export function dependencies(): Dependency[] {
  const locked: Record<string, Locked> = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).packages;
  return Object.entries(locked)
    .filter(([folder, { dev, optional, devOptional }]) => folder && !dev && !optional && !devOptional)
    .map(([folder, { version, license }]) => {
      const files = filesUnder(join(ROOT, folder));
      const notices = files.filter((file) => /^(licen[sc]e|copying|notice)[^/]*$/i.test(file));
      if (notices.length === 0) throw new Error(`${folder} has no licence file, so it cannot be shipped.`);
      const title = `${folder.split('node_modules/').at(-1)} ${version} (${license ?? 'see the text'})`;
      const text = notices.map((file) => readFileSync(join(ROOT, folder, file), 'utf8')).join('\n');
      const loadable = files.filter((file) => LOADABLE.test(file) && !UNUSED.test(file));
      return { notice: `${title}\n\n${text}`, files: loadable.map((file) => `${folder}/${file}`) };
    });
}

export function filesUnder(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => statSync(join(folder, file)).isFile())
    .sort();
}
