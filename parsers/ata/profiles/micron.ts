import type { AttributeTable, VendorProfile } from '../attributes.js';
import { DECODERS, lifeLeft, rawNumber } from '../raw.js';
import { counts, DOWNSHIFTS, ERASES, fails, LIFE_LEFT, MOST_WEAR, POWER_LOSSES, SECTOR, written } from './rules.js';

const TABLE: AttributeTable = {
  // Older drives count sectors in steps of 2,048 or 4,096, past the 16 bits that smartctl shows.
  5: { value: 'reallocated_sectors', read: DECODERS.low32 },
  ...fails(171),
  173: ERASES,
  174: POWER_LOSSES,
  183: DOWNSHIFTS,
  184: counts('end_to_end_errors'),
  // Nearly every healthy drive has some: it counts the commands that a reset cut short.
  188: null,
  // The raw value is the life used on most drives and the life left on some. Only it counts past 100.
  202: {
    value: 'wear_used_percent',
    read: (row) => {
      const [used = 0, left = 0] = [rawNumber(row), row.value];
      // Past the rated life the normalized value stops, or wraps below 0.
      return used >= 99 && (left <= 1 || (used + left) % 256 === 100) ? Math.min(used, MOST_WEAR) : lifeLeft(row);
    },
    note: '100 minus normalized, then raw',
  },
  246: written(SECTOR),
};
// 197 flickers between 0 and 1 on healthy client drives, the MX500 above all.
const CLIENT: AttributeTable = { ...TABLE, 197: null };
const pages: VendorProfile['pages'] = [247, 248];

export const MICRON: VendorProfile[] = [
  {
    name: 'Micron P400m',
    has: [14, 202, 206, 235, 247, 248],
    attributes: { ...CLIENT, 202: LIFE_LEFT, 235: written(SECTOR) },
  },
  { name: 'Micron data centre', has: [170, 173, 202, 206, 246], pages, attributes: TABLE },
  { name: 'Micron and Crucial', has: [171, 172, 173, 202, 206], pages, attributes: CLIENT },
  {
    name: 'Micron and Crucial',
    matches: /^(Micron|Crucial|MTFD|CT\d+[BM]X[35]00)/i,
    lacks: [160],
    pages,
    attributes: CLIENT,
  },
];
