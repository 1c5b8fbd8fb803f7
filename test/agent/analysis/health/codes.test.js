import { readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { FINDING_CODES } from '#config/finding-codes';

const root = new URL('../../../../', import.meta.url);
const read = (path) => readFileSync(new URL(path, root), 'utf8');
const FOLDER = 'agent/analysis/health/';

/** The names that the rules give as `code` or first to `add`, each of a choice included. */
const given = readdirSync(new URL(FOLDER, root))
  .flatMap((file) => [...read(FOLDER + file).matchAll(/\b(?:code: |code = |add\(\s*)([^,;\n]+)/g)])
  .flatMap(([, expression]) => [...expression.matchAll(/(?<!== )'([a-z_]+)'/g)].map(([, code]) => code));
const sorted = (codes) => [...new Set(codes)].sort();

t.test('docs/findings.md has a section for every finding, and for no other', async (t) => {
  const sections = read('docs/findings.md').split(/^### /m).slice(1);
  const codeOf = (section) => section.split('\n')[0];
  t.same(sections.map(codeOf).sort(), sorted(given));
  const whole = /\*\*Level:\*\* `(ok|watch|warning|critical)`.*\*\*Evidence:\*\* \S.*\*\*What to do:\*\* \S/s;
  t.same(sections.filter((section) => !whole.test(section)).map(codeOf), [], 'each has a level, evidence and advice');
});

t.test('every finding can be muted', async (t) => {
  t.same(sorted(FINDING_CODES), sorted(given));
});
