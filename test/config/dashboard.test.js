import { readFileSync } from 'node:fs';
import t from 'tap';

const text = readFileSync(new URL('../../config/dashboard.json', import.meta.url), 'utf8');
const { panels, templating } = JSON.parse(text);

t.test('all queries go to the data source that the user picks', async (t) => {
  const [picker, ...variables] = templating.list;
  t.match(picker, { type: 'datasource', query: 'prometheus' });
  const users = [...variables, ...panels.filter((panel) => panel.type !== 'row')];
  t.same([...new Set(users.map((user) => user.datasource.uid))], [`\${${picker.name}}`]);
});

t.test('a variable enters a query only as an escaped pattern in a raw string', async (t) => {
  const queries = panels.flatMap((panel) => panel.targets ?? []).map((target) => target.expr);
  const unsafe = [...queries, ...templating.list.map((variable) => variable.query)].filter((query) =>
    query.replaceAll(/=~`\$\{\w+:regex\}`/g, '').includes('$'),
  );
  t.same(unsafe, []);
});

t.test('no panel covers another', async (t) => {
  const cells = panels.flatMap(({ gridPos: { x, y, w, h } }) =>
    Array.from({ length: w * h }, (_, at) => (y + Math.floor(at / w)) * 24 + x + (at % w)),
  );
  t.equal(new Set(cells).size, cells.length);
});

t.test('a link encodes each name, and cannot be decoded whole on its way through Grafana', async (t) => {
  const properties = panels.flatMap((panel) => panel.fieldConfig?.overrides ?? []).flatMap((one) => one.properties);
  const urls = properties.filter(({ id }) => id === 'links').map(({ value }) => value[0].url);
  const name = 'a b+c&d#e/f@g"h\'i\\j.*(k)%20';
  t.ok(urls.length > 0);
  for (const url of urls) {
    const href = url.replaceAll(/\$\{__data\.fields\.\w+:percentencode\}/g, encodeURIComponent(name));
    t.notMatch(href, '__data');
    t.equal(new URL(href, 'http://localhost').searchParams.get('var-instance'), name);
    t.throws(() => decodeURIComponent(href), URIError);
  }
});
