import { isRounded } from '../../parsers/history/daily-cells.js';
import { dailyRows } from '../../parsers/history/daily-rows.js';
import {
  type DailyHeader,
  type DailyRow,
  dailyReading,
  idsWith,
  isSameModel,
  plainSerial,
} from '../../parsers/history/daily-table.js';
import { addFault, type Faults, lineName, throwFaults } from '../../parsers/history/faults.js';
import type { Position } from '../../parsers/history/line-reader.js';
import type { Reading } from '../../parsers/schema/reading.js';
import type { NumberKey } from '../../parsers/schema/values.js';
import { reassess } from '../analysis/health/assess.js';
import { driveId } from '../analysis/identity/identity.js';
import { readingEvent } from '../analysis/reading.js';
import { takeOutcome } from '../analysis/reads.js';
import { type Drive, type HostState, newDrive, newHostState } from '../analysis/state.js';
import { dateOf } from '../analysis/time.js';
import { createRowBacklog } from './daily-backlog.js';
import type { Emit, Replayer, ReplayOptions } from './replayer.js';
import { withheld } from './withheld.js';

/** A drive of the fleet, on a host of its own so that no other bears on its health. */
interface Member {
  drive: Drive;
  state: HostState;
  ids: number[];
  /** The line of its last row with values, and the length of that row's last cell. */
  line: number;
  lastCell: number;
  /** Its rows contradict each other, so any verdict could be wrong. */
  spoiled?: true;
  /** A row after that one could not be read. */
  unread?: boolean;
}

export const MOST_DRIVES = 1_000_000;
const MOST_NAMESAKES = 1000;
/** Past this many, new drives are counted before they are judged. */
const MANY_DRIVES = 10_000;

/** Replays a fleet's daily CSV. It keeps each drive's state and no rows. */
export function dailyReplayer({ host, parsing, policy, dateOrder, nameLine }: ReplayOptions, emit: Emit): Replayer {
  const cachedParsing = { ...parsing, plans: new Map() };
  const bySerial = new Map<string, Member[]>();
  const members: Member[] = [];
  const faults: Faults = { count: 0, nameLine };
  const backlog = createRowBacklog(take);
  const rows = dailyRows(admit, faults, { dateOrder, hasOrderFlag: true, leaveOut });
  let saidRoundedSerial = false;
  let saidRounded = false;
  let reported = 0;

  function namesakesOf(serial: string): Member[] {
    const known = bySerial.get(serial);
    if (known) return known;
    const plain = plainSerial(serial);
    const namesakes = bySerial.get(plain) ?? [];
    bySerial.set(plain, namesakes).set(serial, namesakes);
    return namesakes;
  }

  function checkRoom(): void {
    if (members.length + backlog.size() >= MOST_DRIVES)
      throw new Error(`it names more than ${MOST_DRIVES} drives. Split it by model`);
  }

  /** A run of new drives waits, since judging a million only to refuse the file takes a minute and gigabytes. */
  function admit(row: DailyRow, position: Position, cells: string[], header: DailyHeader): void {
    if (members.length >= MANY_DRIVES && !bySerial.has(row.serial)) {
      const serial = plainSerial(row.serial);
      if (!bySerial.has(serial) && !backlog.has(serial)) {
        checkRoom();
        backlog.add(serial, row, position, cells, header);
        return;
      }
    }
    while (backlog.takeNext());
    take(row, position, cells, header);
  }

  function leaveOut(serial: string, line: number, at?: number): void {
    const plain = plainSerial(serial);
    if (backlog.has(plain)) while (backlog.takeNext());
    for (const member of bySerial.get(plain) ?? []) member.unread = true;
    if (saidRoundedSerial || at === undefined || !isRounded(serial)) return;
    const msg = `${lineName(faults, line)}: serial_number was rounded, as spreadsheets do to long numbers. Such drives get no verdict`;
    emit({ level: 'warn', event: 'agent.notice', msg }, at);
    saidRoundedSerial = true;
  }

  function memberOf({ serial, model, at }: DailyRow): Member {
    const namesakes = namesakesOf(serial);
    const known = namesakes.find(({ drive }) => isSameModel(drive.info.model, model));
    if (known) return known;
    checkRoom();
    if (namesakes.length >= MOST_NAMESAKES)
      throw new Error(`more than ${MOST_NAMESAKES} models share one serial number`);
    const drive = newDrive({ id: driveId({ model, serial }, host, ''), device: serial, model, serial }, at);
    Object.assign(drive, { state: 'unreadable', reason: 'its rows have no values' });
    const member = { drive, state: newHostState(host, policy, [drive]), ids: [], line: 0, lastCell: 0 };
    namesakes.push(member);
    members.push(member);
    return member;
  }

  function take(row: DailyRow, { number, unended }: Position, cells: string[], header: DailyHeader): void {
    // A cell is a slice of the block of input that it came in, and keeping it would keep all of that in memory.
    if (!bySerial.has(row.serial)) row = { ...row, ...structuredClone({ serial: row.serial, model: row.model }) };
    const member = memberOf(row);
    const { drive } = member;
    if (row.rounded && !saidRounded) {
      const msg = `${lineName(faults, number)}: ${row.rounded} was rounded, as spreadsheets do to long numbers. Such values are left out`;
      emit({ level: 'warn', event: 'agent.notice', msg }, row.at);
      saidRounded = true;
    }
    // The collector got nothing that day, which says nothing of the drive.
    if (row.attributes.length === 0 || member.spoiled) return;
    const lastCell = cells.at(-1) ?? '';
    if (unended && lastCell.length < member.lastCell && lastCell !== '0' && isRead(header, cells.length - 1)) {
      addFault(faults, number, 'the file ends in the middle of this row. If the row is whole, add a line end');
      member.unread = true;
      return;
    }
    const { model = row.model, capacity_bytes = row.capacity_bytes } = drive.info;
    member.ids = idsWith(member.ids, row);
    const reading = dailyReading({ ...row, model, capacity_bytes }, cachedParsing, member.ids);
    if (drive.readAt !== undefined && row.at <= drive.readAt) {
      const problem = clash(drive, lineName(faults, member.line), drive.readAt, row.at, reading);
      if (!problem) return;
      member.spoiled = true;
      addFault(faults, number, problem, drive.info);
      return;
    }
    member.line = number;
    member.unread &&= false;
    member.lastCell = lastCell.length;
    if (drive.readAt === undefined) Object.assign(drive, { firstSeen: row.at, state: 'readable' });
    const { identity } = reading;
    const { info } = drive;
    const same = info.media === identity.media && info.model === model && info.capacity_bytes === capacity_bytes;
    if (!info.protocol || !same)
      drive.info = { id: driveId(identity, host, info.device), device: info.device, ...identity, serial: info.serial };
    for (const event of takeOutcome(drive, { state: 'readable', reading }, row.at)) emit(event, row.at);
    for (const event of reassess(member.state, drive, row.at)) emit(event, row.at);
  }

  function nextReading(): boolean {
    rows.end();
    if (backlog.takeNext()) return true;
    const member = members[reported++];
    if (!member || member.spoiled) return member !== undefined;
    const reading = readingEvent(member.drive, member.drive.triedAt);
    emit(member.unread ? withheld(reading) : reading, member.drive.triedAt);
    return true;
  }

  return {
    line: rows.line,
    openFile: rows.closeRow,
    nextReading,
    end() {
      while (nextReading());
      throwFaults(faults);
      if (members.length === 0) throw new Error('it has a header and no rows');
    },
  };
}

/** What is wrong with a row that is no later than the drive's last; nothing if it only repeats that one. */
function clash(drive: Drive, line: string, last: number, at: number, { values }: Reading): string | undefined {
  const { serial } = drive.info;
  if (at < last) {
    return `${serial} goes back to ${dateOf(at)} from ${dateOf(last)} on ${line}, so it is not judged. Sort the rows by date, oldest first, or give the files of each day to --join`;
  }
  if ((Object.keys(values) as NumberKey[]).every((key) => values[key] === drive.values[key])) return undefined;
  return `${serial} has other values for ${dateOf(at)} on ${line}, so it is not judged. Keep one of the two rows`;
}

function isRead({ attributes, date, serial, model, capacity }: DailyHeader, column: number): boolean {
  const isAttribute = attributes.some(({ raw, normalized }) => raw === column || normalized === column);
  return isAttribute || [date, serial, model, capacity].includes(column);
}
