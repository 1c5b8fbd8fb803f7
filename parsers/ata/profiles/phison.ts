import type { AttributeTable, VendorProfile } from '../attributes.js';
import { word } from '../raw.js';
import {
  counts,
  DOWNSHIFTS,
  ERASES,
  fails,
  fallback,
  GIB,
  LIFE_LEFT,
  MIB,
  nand,
  POWER_LOSSES,
  RAW_LIFE_LEFT,
  RAW_LIFE_USED,
  SECTOR,
  traffic,
  written,
} from './rules.js';

const TABLE: AttributeTable = {
  173: { value: 'erase_cycles', read: (attribute) => word(attribute, 1), note: 'middle word' },
  192: POWER_LOSSES,
  218: fallback(counts('crc_errors')),
  231: RAW_LIFE_LEFT,
  233: nand(GIB),
  ...traffic(GIB),
};
const KINGSTON: AttributeTable = { ...TABLE, ...fails(181), 173: null, 199: null, 244: ERASES };

/** Phison's controllers, and the Kingston and Seagate drives that are built on them or sold beside them. */
export const PHISON: VendorProfile[] = [
  { name: 'Phison S9', firmware: /^S9/, has: [168, 173, 241], attributes: { ...TABLE, 233: null, ...traffic(MIB) } },
  { name: 'Phison, industrial', has: [14, 15, 16, 17, 218], attributes: { 192: POWER_LOSSES, 202: RAW_LIFE_USED } },
  { name: 'Synology', matches: /^Synology/, has: [218, 231], attributes: { ...TABLE, 233: null, ...traffic(SECTOR) } },
  { name: 'Kingston', has: [218, 231, 241, 244, 245, 246], attributes: KINGSTON },
  { name: 'Phison', has: [170, 173, 192, 218, 241], attributes: TABLE },
  { name: 'Phison', has: [170, 173, 192, 231, 233, 241], lacks: [5, 242], attributes: TABLE },
  {
    name: 'Kingston UV400 and UV500',
    has: [100, 101, 231, 233, 241, 250],
    attributes: { ...fails(171), 174: POWER_LOSSES, 177: ERASES, 231: LIFE_LEFT, 233: nand(GIB), ...traffic(GIB) },
  },
  {
    name: 'Seagate Nytro',
    has: [100, 102, 103, 231, 233, 241],
    attributes: {
      ...fails(171),
      173: ERASES,
      174: POWER_LOSSES,
      183: DOWNSHIFTS,
      231: LIFE_LEFT,
      233: nand(GIB),
      ...traffic(GIB),
    },
  },
  {
    name: 'Seagate 600',
    matches: /^ST\d+(FN|FP|HM)/,
    has: [231, 234, 241],
    attributes: { ...fails(171), 231: LIFE_LEFT, ...traffic(GIB) },
  },
  {
    name: 'Apacer',
    has: [163, 164, 166, 168, 175, 231, 241],
    lacks: [5, 242],
    attributes: {
      164: ERASES,
      171: counts('program_fails'),
      172: counts('erase_fails'),
      192: POWER_LOSSES,
      231: RAW_LIFE_LEFT,
      241: written(SECTOR),
    },
  },
];
