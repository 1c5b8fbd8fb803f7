import { createHash } from 'node:crypto';
import type { Detail } from '../../analysis/detail.js';
import { shortName } from '../../analysis/identity/info.js';
import type { ReadingEvent } from '../../analysis/reading.js';
import type { Answer } from '../http/dispatch.js';
import type { Envelope } from '../log/record.js';
import type { ArrayFact } from '../metrics/array-series.js';
import type { BlindSpot } from '../text/blind-spots.js';
import { degradedLines } from '../text/usage.js';
import { drivePage } from './drive.js';
import { type Html, html, trusted } from './html.js';
import { headline, overview } from './overview.js';
import { STYLE } from './style.js';
import { timeText } from './words.js';

const HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    `style-src 'sha256-${createHash('sha256').update(STYLE).digest('base64')}'`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; '),
  'cache-control': 'no-store',
  'referrer-policy': 'no-referrer',
};

export interface Shown {
  /** Worst first. */
  readings: () => ReadingEvent[];
  detail?: (id: string) => Detail | undefined;
  ready: () => boolean;
  blindSpots?: () => BlindSpot[];
  arrays?: () => ArrayFact[];
  /** For the head of the page. */
  about?: () => Pick<Envelope, 'host' | 'labels' | 'time'>;
}

/** All drives, or the one that `?drive=` names by its id. */
export function statusPage(served: Shown, query: URLSearchParams): Answer {
  const { detail = () => undefined } = served;
  const id = query.get('drive');
  if (!id) {
    const [readings, ready] = [served.readings(), served.ready()];
    const notes = [...degradedLines(served.arrays?.()), ...(served.blindSpots?.() ?? []).map(({ message }) => message)];
    return page(served, headline(readings, ready), overview(readings, detail, ready, notes));
  }
  const found = detail(id);
  if (found) {
    const api = `api/v1/drive?${new URLSearchParams({ id: found.drive.id })}`;
    return page(served, `${shortName(found.drive)}: ${found.health.level}`, drivePage(found), api);
  }
  const lost = html`<div class="lead"><h1>No such drive</h1></div>
    <p class="box">No drive of this host has that id. It may have been replaced. <a href="?">See all drives</a>.</p>`;
  return { ...page(served, 'No such drive', lost), status: 404 };
}

function page({ about }: Shown, title: string, content: Html, api = 'api/v1/drives'): Answer {
  const { host, labels = {}, time } = about?.() ?? {};
  const body = html`<!doctype html>
    <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${[title, host, 'drivewatch'].filter(Boolean).join(' · ')}</title><style>${trusted(STYLE)}</style></head>
    <body><header><div><b>drivewatch</b><span class="host">${host}</span>
    ${Object.entries(labels).map(([name, value]) => html`<code class="muted">${name}=${value}</code>`)}
    ${time && timeText(time)}</div></header>
    <main>${content}</main>
    <footer><a href="${api}">JSON</a><a href="metrics">Metrics</a><span>A dash is an unknown value. Reload for newer data.</span></footer>
    </body></html>`;
  return { type: 'text/html; charset=utf-8', headers: HEADERS, body: String(body) };
}
