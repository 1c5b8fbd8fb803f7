import type { AttributeRule, AttributeTable, VendorProfile } from '../attributes.js';
import { lifeLeft } from '../raw.js';
import {
  DOWNSHIFTS,
  fails,
  fallback,
  GIB,
  LIFE_LEFT,
  MIB,
  nand,
  POWER_LOSSES,
  SPARE,
  traffic,
  written,
} from './rules.js';

/** Client drives have a second gauge, by erase cycles. Where the two part, the device statistics decide. */
const WEAR: AttributeRule = {
  ...LIFE_LEFT,
  read: (attribute, table) => {
    const wear = lifeLeft(attribute);
    const byErases = lifeLeft(table.find(({ id }) => id === 173 || id === 177) ?? {});
    // A second gauge at 0 may be unused.
    return wear !== undefined && byErases && Math.abs(wear - byErases) > Math.max(2, wear * 0.08) ? undefined : wear;
  },
};
const TABLE: AttributeTable = {
  ...fails(171),
  174: POWER_LOSSES,
  183: DOWNSHIFTS,
  192: fallback(POWER_LOSSES),
  225: fallback(written(32 * MIB)),
  232: SPARE,
  233: WEAR,
  // 32 MiB a count, even where smartctl calls it Total_LBAs_Written.
  ...traffic(32 * MIB),
  243: nand(32 * MIB),
  249: fallback(nand(GIB)),
};

export const INTEL: VendorProfile[] = [
  // On these SandForce drives 187 counts reads. Their hours may start near 895,000, which is dropped as impossible.
  {
    name: 'Intel 330, 335 and 520',
    matches: /SSDSC2[BC][TW]\d{3}A3|SSDSC2CT|SSDSCMMW/,
    attributes: { ...TABLE, 187: null },
  },
  {
    name: 'Intel, in the layout of Dell clients',
    has: [175, 176, 181, 182, 225, 226, 233],
    attributes: { ...TABLE, ...fails(181) },
  },
  { name: 'Intel and Solidigm', has: [225, 226, 227, 228, 232, 233], attributes: TABLE },
  { name: 'Intel and Solidigm', matches: /^(INTEL |SOLIDIGM )?SSD(SC|SA|MC|MA)/i, attributes: TABLE },
];
