import type { AttributeTable, VendorProfile } from '../attributes.js';
import { rawNumber } from '../raw.js';
import { DOWNSHIFTS, fails, LIFE_LEFT, nand, POWER_LOSSES, SECTOR, SPARE, traffic } from './rules.js';

// 183 is the sum of the failed blocks here, not downshifts, and 235 counts power losses.
const TABLE: AttributeTable = {
  ...fails(181),
  177: { ...LIFE_LEFT, also: { value: 'erase_cycles', read: rawNumber } },
  179: SPARE,
  235: POWER_LOSSES,
  ...traffic(SECTOR),
  243: DOWNSHIFTS,
  251: nand(SECTOR),
};

export const SAMSUNG: VendorProfile[] = [
  { name: 'Samsung', matches: /SAMSUNG|^MZ/i, has: [177], attributes: TABLE },
  { name: 'Samsung', has: [177, 179, 181, 182, 183, 187, 190, 195, 235, 241], attributes: TABLE },
];
