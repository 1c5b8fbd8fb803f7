import { readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { FINDING_CODES } from '#config/finding-codes';

const root = new URL('../../../../', import.meta.url);
const read = (path) => readFileSync(new URL(path, root), 'utf8');
const FOLDER = 'agent/analysis/health/';

/** The names that the rules give as `code`, each of a choice included. */
const given = readdirSync(new URL(FOLDER, root))
  .flatMap((file) => [...read(FOLDER + file).matchAll(/\bcode(?::| =) ([^,;\n]+)/g)])
  .flatMap(([, expression]) => [...expression.matchAll(/(?<!== )'([a-z_]+)'/g)].map(([, code]) => code));
const sorted = (codes) => [...new Set(codes)].sort();

t.test('docs/findings.md has a row for every finding, and for no other', async (t) => {
  const rows = [...read('docs/findings.md').matchAll(/^\| `([a-z_]+)` +\| (?:ok|watch|warning|critical)/gm)];
  t.same(sorted(rows.map(([, code]) => code)), sorted(given));
});

t.test('every finding can be muted', async (t) => {
  t.same(sorted(FINDING_CODES), sorted(given));
});
