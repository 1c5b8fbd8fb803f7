import type { Detail } from '../../analysis/detail.js';
import type { ReadingEvent } from '../../analysis/reading.js';
import { bytesText, counted, latencyText } from '../../analysis/wording.js';
import { celsiusText, percentText } from '../text/table.js';
import { pullText, usedByText, yesOrNo } from '../text/usage.js';
import { type Html, html } from './html.js';
import { plot } from './plot.js';
import { evidencePlot } from './trend-plots.js';
import { badge, driveLink, findings, orUnknown } from './words.js';

const WORST_FIRST = ['critical', 'warning', 'unknown', 'watch', 'ok'] as const;
/** Bounds the work and the page when a whole shelf goes wrong. */
const MOST_PLOTS = 12;

type Column = [title: string, cell: (reading: ReadingEvent) => Html];

const PULL: Column = [
  'Can pull',
  ({ safe_to_pull: safe, safe_to_pull_reason: why }) =>
    safe === undefined ? orUnknown(safe) : html`<span title="${why}">${yesOrNo(safe)}</span>`,
];
const COLUMNS: Column[] = [
  ['Temp', ({ values }) => orUnknown(values.temperature_celsius, celsiusText)],
  ['Wear', ({ values }) => orUnknown(values.wear_used_percent, percentText)],
  ['Written', ({ values }) => orUnknown(values.host_written_bytes, bytesText)],
  ['Read', ({ latency }) => orUnknown(latency?.read?.seconds, latencyText)],
  ['Write', ({ latency }) => orUnknown(latency?.write?.seconds, latencyText)],
];

/** A card for each drive that is not ok, then a row for each that is. `readings` come worst first. */
export function overview(
  readings: ReadingEvent[],
  detail: (id: string) => Detail | undefined,
  ready: boolean,
  notes: string[] = [],
): Html {
  const well = readings.filter(({ health }) => health.level === 'ok');
  const cards = readings
    .filter(({ health }) => health.level !== 'ok')
    .map((reading, index) => card(reading, index < MOST_PLOTS ? detail(reading.drive.id) : undefined));
  const counts = WORST_FIRST.map((level) => {
    const count = readings.filter(({ health }) => health.level === level).length;
    return count > 0 && badge(level, `${count} ${level}`);
  });
  const none = html`<p class="box">Check that the agent may read the drives, or name them with <code>--smartctl.device</code>.</p>`;
  return html`<div class="lead"><h1>${headline(readings, ready)}</h1><p class="counts">${counts}</p></div>
    ${!ready && html`<p class="box">The first read is under way, so drives may be absent. Reload in a moment.</p>`}
    ${notes.map((note) => html`<p class="box">${note}</p>`)}
    ${ready && readings.length === 0 && notes.length === 0 && none}${cards}${well.length > 0 && table(well)}`;
}

export function headline(readings: ReadingEvent[], ready: boolean): string {
  const count = (...levels: string[]): number => readings.filter(({ health }) => levels.includes(health.level)).length;
  const [bad, unknown, all] = [count('critical', 'warning'), count('unknown'), counted(readings.length, 'drive')];
  if (bad > 0) return `${bad} of ${all} ${bad === 1 ? 'needs' : 'need'} attention`;
  if (!ready) return 'Reading the drives';
  if (readings.length === 0) return 'No drives found';
  return unknown > 0 ? `${unknown} of ${all} cannot be judged` : `${all}, nothing urgent`;
}

function card(reading: ReadingEvent, detail?: Detail): Html {
  const { drive, health } = reading;
  const evidence = detail && evidencePlot(detail);
  const [uses, pull] = [usedByText(reading.used_by ?? []), pullText(reading)];
  const place = [drive.serial, drive.slot && `slot ${drive.slot}`].filter(Boolean).join(' · ');
  return html`<article class="box card drive ${health.level}">
    <div><h2>${driveLink(reading)} ${badge(health.level)}</h2><p class="muted">${drive.model}<br>${place}${uses && html`<br>Used by ${uses}`}</p></div>
    <div>${findings(reading)}${pull && html`<p class="pull">${pull}</p>`}</div>${evidence && plot(evidence)}</article>`;
}

function table(readings: ReadingEvent[]): Html {
  const used = readings.some(({ used_by }) => used_by);
  const columns = used ? [PULL, ...COLUMNS] : COLUMNS;
  const rows = readings.map((reading) => {
    const { drive, state, health, used_by = [] } = reading;
    // A sibling's failure is a note on every other drive, and that sibling has its card above.
    const own = health.findings.filter(({ code }) => code !== 'sibling_failed');
    const notes = [...(state === 'readable' ? [] : [state]), ...own.map(({ message }) => message)];
    return html`<tr class="drive"><th scope="row">${driveLink(reading)}</th><td>${badge(health.level)}</td>
      <td class="wide">${orUnknown(drive.model)}${notes.map((note) => html`<p class="muted">${note}</p>`)}</td>
      <td class="wide serial muted">${orUnknown(drive.serial)}</td>
      ${used && html`<td class="wide uses" data-title="Used by">${orUnknown(usedByText(used_by))}</td>`}
      ${columns.map(([title, cell]) => html`<td class="number" data-title="${title}">${cell(reading)}</td>`)}</tr>`;
  });
  return html`<h2 class="section">Healthy drives</h2><div class="box"><table class="drives">
    <thead><tr><th>Drive</th><th>Health</th><th>Model</th><th>Serial</th>${used && html`<th>Used by</th>`}
    ${columns.map(([title]) => html`<th class="number">${title}</th>`)}</tr></thead>
    <tbody>${rows}</tbody></table></div>`;
}
