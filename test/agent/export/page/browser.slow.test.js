import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { diskName, sataSsd } from '#scripts/simulator/drives';
import { leastContrast, startBrowser } from '../../../support/browser.js';
import { connect, follow, startDaemon, startHost } from '../../../support/daemon.js';

t.setTimeout(600_000);
const DEMO = fileURLToPath(import.meta.resolve('#scripts/demo/main'));
const ORDER = ['critical', 'warning', 'unknown', 'watch', 'ok'];
const browser = await startBrowser(t);
const demo = follow(t, [DEMO, '--web.listen-address=127.0.0.1:0']);
const { address, get: ask, drives } = await connect(demo);
await demo.until(async () => (await ask('/-/ready')).ok, 'the first read');

/** A page that notes its requests and its complaints, among them breaches of the policy. */
async function open(t, url, { width = 1200, ...options } = {}) {
  const page = await browser.newPage({ viewport: { width, height: 800 }, ...options });
  t.teardown(() => page.close());
  const [requests, complaints] = [[], []];
  page.on('request', (request) => requests.push(request.url()));
  page.on('console', (message) => complaints.push(message.text()));
  return { page, requests, complaints, response: await page.goto(url) };
}

const overflow = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
const links = (page) => page.locator('.drive a').evaluateAll((all) => all.map(({ href }) => href));

t.test('the drives come worst first, each level with its own word and shape, from one request', async (t) => {
  const { page, requests, complaints, response } = await open(t, `http://${address}/`);
  const badges = await page
    .locator('.drive .badge')
    .evaluateAll((all) => all.map((one) => [one.textContent, one.querySelector('path').getAttribute('d')]));
  const ranks = badges.map(([word]) => ORDER.indexOf(word));
  t.equal(ranks.length, (await drives()).length);
  t.same(ranks, ranks.toSorted());
  t.same([...new Set(ranks)], [0, 1, 3, 4]);
  t.equal(new Set(badges.map(([, shape]) => shape)).size, 4);
  t.match(await page.locator('.drive', { hasText: 'sde' }).innerText(), /Check cable.*CRC errors/s);
  t.match(response.headers()['content-security-policy'], /^default-src 'none'; style-src 'sha256-[^ ]+';/);
  t.same(requests, [`http://${address}/`]);
  t.same(complaints, []);
});

t.test('behind a prefix and without scripts, a drive has its plots, ticket and events', async (t) => {
  const proxy = createServer((request, response) => {
    if (!request.url.startsWith('/db-1/')) return response.writeHead(404).end();
    get(`http://${address}${request.url.slice(5)}`, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => proxy.close().closeAllConnections());
  const root = `http://127.0.0.1:${proxy.address().port}/db-1/`;
  const { page } = await open(t, root, { javaScriptEnabled: false });
  await page.getByRole('link', { name: 'sdc' }).click();
  for (const title of ['Reallocated sectors', 'Wear used', 'Temperature', 'Read latency', 'Write latency']) {
    const line = page.locator('.plot', { hasText: title }).locator('.solid .line').first();
    t.ok((await line.boundingBox()).width > 100, title);
  }
  t.ok(await page.locator('.plot', { hasText: 'Read latency' }).locator('.dashed .line').count(), 'what was expected');
  t.match(await page.locator('.ticket').first().innerText(), /open, critical.*Replace sdc/s);
  t.match(await page.locator('.events').innerText(), 'symptom.increased');
  for (const link of await page.locator('a').all()) {
    const url = new URL(await link.getAttribute('href'), page.url());
    t.equal((await fetch(url)).status, 200, url.pathname);
  }
  await page.getByRole('link', { name: 'All drives' }).click();
  await page.getByRole('heading', { name: 'need attention' }).waitFor();
});

for (const colorScheme of ['light', 'dark']) {
  t.test(`every page is readable in ${colorScheme} on a phone`, async (t) => {
    const { page, complaints, requests } = await open(t, `http://${address}/`, { width: 360, colorScheme });
    const urls = [page.url(), ...(await links(page))];
    for (const url of urls) {
      await page.goto(url);
      const contrast = await page.evaluate(leastContrast);
      t.ok(contrast.ratio >= 4.5, `contrast ${contrast.ratio.toFixed(2)}`);
      t.equal(contrast.page < 0.5, colorScheme === 'dark');
      t.equal(await overflow(page), 0, `${new URL(url).search} does not scroll sideways`);
    }
    t.same([...new Set(requests)], urls);
    t.same(complaints, []);
  });
}

t.test('text from a drive stays text, also among 240 drives', async (t) => {
  const model = `<img src=x><script>alert(1)</script>${'W'.repeat(40)}`;
  const serial = `"'><b id=x>&amp;#?%`;
  const many = Array.from({ length: 238 }, (_, index) => sataSsd(diskName(index + 2)));
  const hostile = [
    sataSsd('sda', { model, serial, values: { smart_passed: false } }),
    sataSsd('sdb', { model, serial: `${serial}2` }),
  ];
  const slowly = { 'smartctl.interval': '1h', 'latency.interval': '15s', 'latency.window': '5m' };
  const daemon = await startDaemon(t, startHost(t, [...hostile, ...many]), slowly);
  for (let count = 20; count <= 240; count += 20) {
    const read = async () => (await daemon.drives()).filter(({ state }) => state === 'readable').length;
    await daemon.until(async () => daemon.events('drive.added').length >= count && (await read()) >= count, 'reads');
  }
  const { page, complaints } = await open(t, `http://${daemon.address}/`, { width: 360 });
  t.equal(await page.locator('.drive').count(), 240);
  for (const url of [page.url(), (await links(page))[0]]) {
    t.equal((await page.goto(url)).status(), 200);
    const text = await page.locator('main').innerText();
    t.ok(text.includes(model) && text.includes(serial), 'it is shown as it is');
    t.equal(await page.locator('img, script, #x').count(), 0);
    t.equal(await overflow(page), 0);
  }
  t.same(complaints, []);
});

t.test('with hashed serials no page has one, and the links hold', async (t) => {
  const failed = sataSsd('sda', { serial: 'PRIVATE123', values: { smart_passed: false } });
  const host = startHost(t, [failed, sataSsd('sdb', { serial: 'PRIVATE456' })]);
  const daemon = await startDaemon(t, host, { 'privacy.hash-serials': true });
  await Promise.all([daemon.event('ticket.opened'), daemon.reading('sdb')]);
  const { page } = await open(t, `http://${daemon.address}/`);
  for (const url of [page.url(), ...(await links(page))]) {
    t.equal((await page.goto(url)).status(), 200);
    t.notMatch(await page.content(), /PRIVATE/i);
    t.match(await page.content(), /hash-[0-9a-f]{16}/);
  }
});
