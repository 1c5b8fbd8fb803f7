import type { AttributeTable, VendorProfile } from '../attributes.js';
import {
  counts,
  ERASES,
  fails,
  fallback,
  GIB,
  LIFE_LEFT,
  LIFE_LEFT_OF_200,
  MIB,
  nand,
  POWER_LOSSES,
  RAW_LIFE_LEFT,
  SPARE,
  traffic,
} from './rules.js';

const TABLE: AttributeTable = {
  173: LIFE_LEFT_OF_200,
  174: POWER_LOSSES,
  192: fallback(POWER_LOSSES),
  ...traffic(32 * MIB),
};
const matches = /TOSHIBA|KIOXIA|^THNS|^KHK|^OCZ-(TRION|TL)/i;

export const TOSHIBA: VendorProfile[] = [
  {
    name: 'Toshiba HG6',
    matches,
    has: [167, 173, 233, 240, 249],
    attributes: { ...TABLE, 173: null, 233: LIFE_LEFT, ...traffic(GIB), 249: nand(GIB) },
  },
  {
    name: 'Toshiba HK6',
    matches,
    has: [179, 181, 182, 232, 233],
    attributes: { ...TABLE, ...fails(181), 173: null, 232: SPARE, 233: LIFE_LEFT },
  },
  { name: 'Toshiba and Kioxia', matches, has: [167, 169, 173], attributes: { ...TABLE, 169: SPARE } },
  { name: 'Toshiba and Kioxia', has: [167, 168, 169, 173, 192, 241], lacks: [5, 231, 242], attributes: TABLE },
  {
    name: 'OCZ Barefoot',
    has: [208, 210, 224, 233, 241],
    attributes: { 187: null, 208: ERASES, 210: counts('crc_errors'), 233: RAW_LIFE_LEFT, ...traffic(GIB) },
  },
];
