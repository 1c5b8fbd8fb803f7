import type { AttributeTable, VendorProfile } from '../attributes.js';
import { lowWord } from '../raw.js';
import { ERASES, FACTORY_BAD, fails, MIB, nand, POWER_LOSSES, RAW_LIFE_LEFT, RAW_SPARE, traffic } from './rules.js';

const TABLE: AttributeTable = {
  ...fails(181),
  // Some firmware packs another field above the low word.
  160: { value: 'uncorrectable_errors', read: lowWord },
  163: FACTORY_BAD,
  167: ERASES,
  169: RAW_LIFE_LEFT,
  187: null,
  192: POWER_LOSSES,
  // These repeat 5 and 160.
  196: null,
  197: null,
  198: null,
  232: RAW_SPARE,
  ...traffic(32 * MIB),
  245: nand(32 * MIB),
};

export const SILICON_MOTION: VendorProfile[] = [
  {
    name: 'Supermicro SuperDOM',
    has: [15, 160, 167, 232, 233],
    attributes: { ...TABLE, 232: RAW_LIFE_LEFT, 241: null, 242: null },
  },
  { name: 'Silicon Motion', has: [160, 161, 164, 165, 166, 167, 241], attributes: TABLE },
  {
    name: 'Innodisk',
    has: [163, 165, 167, 169, 229, 241],
    attributes: { ...fails(171), 163: FACTORY_BAD, 167: ERASES, 169: RAW_LIFE_LEFT, ...traffic(32 * MIB) },
  },
];
