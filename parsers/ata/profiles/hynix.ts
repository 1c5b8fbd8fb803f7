import type { AttributeTable, VendorProfile } from '../attributes.js';
import { ERASES, fails, GIB, LIFE_LEFT, nand, POWER_LOSSES, SECTOR, traffic } from './rules.js';

const TABLE: AttributeTable = { ...fails(171), 174: POWER_LOSSES, 177: { ...LIFE_LEFT, also: ERASES }, 188: null };
const IN_GIB: AttributeTable = { ...TABLE, 234: nand(GIB), ...traffic(GIB) };

export const HYNIX: VendorProfile[] = [
  {
    name: 'SK hynix SC311 and SC401',
    has: [100, 168, 169, 181, 182, 212, 234],
    lacks: [171],
    attributes: { ...TABLE, ...fails(181), 234: nand(SECTOR), ...traffic(SECTOR) },
  },
  {
    name: 'SK hynix, for Lenovo',
    has: [100, 168, 169, 173, 212, 249],
    attributes: { ...IN_GIB, 177: null, 233: LIFE_LEFT, 249: nand(GIB) },
  },
  { name: 'SK hynix', has: [100, 171, 175, 176, 177, 188, 204, 234, 241], attributes: IN_GIB },
  { name: 'SK hynix', matches: /hynix|^HFS|^SHGS/i, has: [171, 204, 234, 241, 250], attributes: IN_GIB },
];
