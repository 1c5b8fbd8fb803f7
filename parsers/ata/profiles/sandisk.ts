import type { AttributeRule, AttributeTable, VendorProfile } from '../attributes.js';
import { word } from '../raw.js';
import {
  ERASES,
  erasesOf,
  FACTORY_BAD,
  fails,
  GIB,
  LIFE_LEFT,
  nand,
  POWER_LOSSES,
  SECTOR,
  SPARE,
  traffic,
} from './rules.js';

/** Three words of percent and hundredths, a byte each. The middle one is the wear, and the low one the greatest. */
export const SANDISK_WEAR: AttributeRule = {
  value: 'wear_used_percent',
  read: (attribute) => {
    const [low = 0, middle = 0, high = 0] = [0, 1, 2].map((index) => word(attribute, index));
    // Older firmware has the low word alone.
    if (middle === 0 && high === 0) return word(attribute, 0) === undefined ? undefined : low >> 8;
    return low === Math.max(middle, high) || low === high ? middle >> 8 : undefined;
  },
  note: 'percent and hundredths',
};
const TABLE: AttributeTable = {
  ...fails(171),
  169: FACTORY_BAD,
  173: ERASES,
  174: POWER_LOSSES,
  // It grows on healthy drives.
  188: null,
  230: SANDISK_WEAR,
  232: SPARE,
  233: nand(GIB),
  ...traffic(GIB),
};

export const SANDISK: VendorProfile[] = [
  // 233 leaves out the writes to the SLC cache.
  {
    name: 'WD and SanDisk',
    has: [165, 166, 168, 173, 174, 230, 232, 234, 241],
    attributes: { ...TABLE, 233: null, 234: nand(GIB) },
  },
  // This firmware's 230 is in another format.
  {
    name: 'SanDisk Z400s',
    firmware: /^Z2[23]/,
    has: [166, 168, 173, 174, 230, 232, 233, 241],
    attributes: { ...TABLE, 173: erasesOf(3000), 230: null },
  },
  { name: 'WD and SanDisk', has: [166, 168, 173, 174, 230, 232, 233, 241], attributes: TABLE },
  {
    name: 'SanDisk U100',
    has: [171, 172, 173, 230, 232, 234, 241],
    lacks: [166, 233],
    attributes: { ...TABLE, 230: null, ...traffic(SECTOR) },
  },
  {
    name: 'SanDisk, for HP',
    matches: /SanDisk/i,
    has: [173, 188, 244],
    lacks: [241],
    attributes: { ...fails(171), 173: LIFE_LEFT, 174: POWER_LOSSES, 188: null },
  },
];
