import { writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { sataSsd } from '#scripts/simulator/drives';
import { startDaemon, startHost } from '../../../support/daemon.js';
import { file, serve } from '../../../support/push-client.js';

t.test('the daemon outlasts a missing and a wrong token, loses nothing and logs no secret', async (t) => {
  const { url, requests } = await serve(t, (response, { headers }) =>
    response.writeHead(headers.authorization === 'Bearer s3cret-right' ? 204 : 401).end(`got ${headers.authorization}`),
  );
  const token = file();
  const daemon = await startDaemon(t, startHost(t, [sataSsd('sda')]), {
    'push.url': `${url}?key=s3cret-query`,
    'push.bearer-token-file': token,
    'push.interval': '200ms',
    'log.level': 'debug',
  });
  const log = () => JSON.stringify(daemon.records) + daemon.stderr;
  await daemon.until(() => log().includes(`${token} does not exist`), 'word of the missing file');
  writeFileSync(token, 's3cret-wrong');
  await daemon.until(() => requests.length > 0, 'a refused push');
  writeFileSync(token, 's3cret-right');
  const accepted = await daemon.until(
    () => requests.find(({ headers }) => headers.authorization === 'Bearer s3cret-right'),
    'an accepted push',
  );
  await daemon.stop();
  t.equal(firstId(accepted), firstId(requests[0]));
  t.notMatch(log(), /s3cret/);
});

function firstId({ body }) {
  return JSON.parse(gunzipSync(Buffer.from(body, 'latin1')).toString().split('\n')[0]).id;
}
