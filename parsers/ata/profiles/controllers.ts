import type { AttributeRule, AttributeTable, VendorProfile } from '../attributes.js';
import { attributeOf, lowWord, rawNumber, word } from '../raw.js';
import { JMICRON_WEAR, KINGSTON_WEAR, SANDFORCE_WEAR, SILICON_MOTION_WEAR } from './gauges.js';
import {
  counts,
  DOWNSHIFTS,
  ERASES,
  erasesOf,
  FACTORY_BAD,
  fails,
  fallback,
  GIB,
  LIFE_LEFT,
  MIB,
  POWER_LOSSES,
  RAW_LIFE_LEFT,
  RAW_LIFE_USED,
  RAW_SPARE,
  SECTOR,
  SPARE,
  traffic,
  USUAL_FAULTS,
  written,
} from './rules.js';

/** Some firmware packs another field above the low word. Look-alikes count something else, which 5, 196 and 198 do not echo. */
const echoedErrors: AttributeRule['read'] = (attribute, table) => {
  const errors = lowWord(attribute);
  const [retired, events, offline] = [5, 196, 198].map((id) => rawNumber(attributeOf(table, id)));
  return errors && retired === 0 && offline === 0 && !events ? undefined : errors;
};

const SILICON_MOTION_TABLE: AttributeTable = {
  ...fails(181),
  160: { value: 'uncorrectable_errors', read: echoedErrors },
  163: FACTORY_BAD,
  167: ERASES,
  169: SILICON_MOTION_WEAR,
  187: null,
  192: POWER_LOSSES,
  // These repeat 5 and 160.
  196: null,
  197: null,
  198: null,
  232: RAW_SPARE,
  ...traffic(32 * MIB, 245),
};

export const SILICON_MOTION: VendorProfile[] = [
  {
    name: 'Supermicro SuperDOM',
    has: [15, 160, 167, 232, 233],
    attributes: { ...SILICON_MOTION_TABLE, 232: RAW_LIFE_LEFT, 241: null, 242: null },
  },
  {
    name: 'Silicon Motion',
    has: [160, 161, 164, 165, 166, 167, 241],
    nandFollowsErases: true,
    attributes: SILICON_MOTION_TABLE,
  },
  {
    name: 'Innodisk',
    has: [163, 165, 167, 169, 229, 241],
    attributes: { ...fails(171), 163: FACTORY_BAD, 167: ERASES, 169: RAW_LIFE_LEFT, ...traffic(32 * MIB) },
  },
];

/** A text report has only smartctl's rendering of the two words, as in "27 (Average 8)". */
const averageErases: AttributeRule['read'] = (attribute) => {
  const shown = /\(Average (\d+)\)/.exec(attribute.raw?.string ?? '');
  return shown ? Number(shown[1]) : word(attribute, 1);
};

const PHISON_TABLE: AttributeTable = {
  173: { value: 'erase_cycles', read: averageErases, note: 'middle word' },
  192: POWER_LOSSES,
  218: fallback(counts('crc_errors')),
  231: RAW_LIFE_LEFT,
  ...traffic(GIB, 233),
};
const KINGSTON: AttributeTable = {
  ...PHISON_TABLE,
  ...fails(181),
  173: null,
  199: null,
  231: KINGSTON_WEAR,
  244: ERASES,
};

/** Phison's controllers, and the Kingston and Seagate drives that are built on them or sold beside them. */
export const PHISON: VendorProfile[] = [
  {
    name: 'Phison S9',
    firmware: /^S9/,
    has: [168, 173, 241],
    attributes: { ...PHISON_TABLE, 233: null, ...traffic(MIB) },
  },
  { name: 'Phison, industrial', has: [14, 15, 16, 17, 218], attributes: { 192: POWER_LOSSES, 202: RAW_LIFE_USED } },
  {
    name: 'Synology',
    matches: /^Synology/,
    has: [218, 231],
    attributes: { ...PHISON_TABLE, 233: null, ...traffic(SECTOR) },
  },
  { name: 'Kingston', has: [218, 231, 241, 244, 245, 246], nandFollowsErases: true, attributes: KINGSTON },
  { name: 'Phison', has: [170, 173, 192, 218, 241], nandFollowsErases: true, attributes: PHISON_TABLE },
  {
    name: 'Phison',
    has: [170, 173, 192, 231, 233, 241],
    lacks: [5, 242],
    nandFollowsErases: true,
    attributes: PHISON_TABLE,
  },
  {
    name: 'Kingston UV400 and UV500',
    has: [100, 101, 231, 233, 241, 250],
    attributes: { ...USUAL_FAULTS, 177: ERASES, 231: LIFE_LEFT, ...traffic(GIB, 233) },
  },
  {
    name: 'Seagate Nytro',
    has: [100, 102, 103, 231, 233, 241],
    compresses: true,
    attributes: {
      ...USUAL_FAULTS,
      173: ERASES,
      183: DOWNSHIFTS,
      231: LIFE_LEFT,
      ...traffic(GIB, 233),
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

// 198 holds errors and sectors read in one number.
const SANDFORCE: AttributeTable = { ...USUAL_FAULTS, 198: null, 231: SANDFORCE_WEAR, ...traffic(GIB, 233) };
// 231 shows half or less of the wear in the drive's own statistic. Nothing shows which is right.
const MAXIO: AttributeTable = { ...fails(171), 192: POWER_LOSSES, 208: ERASES, 231: LIFE_LEFT };
const MAXIO_SHORT = { name: 'Maxio, short table', has: [164, 165, 166, 167, 241, 242], lacks: [1, 160, 161, 168] };

/** Controllers that are sold under many brands, known by their ids alone. */
export const CONTROLLERS: VendorProfile[] = [
  {
    name: 'SandForce',
    has: [171, 172, 174, 177, 181, 182, 231, 233, 234, 241],
    lacks: [167],
    compresses: true,
    attributes: SANDFORCE,
  },
  { name: 'SandForce', matches: /^SandForce/, has: [171, 231], compresses: true, attributes: SANDFORCE },
  {
    name: 'Realtek',
    has: [163, 164, 166, 168, 206, 207, 241, 250],
    attributes: {
      ...USUAL_FAULTS,
      164: ERASES,
      166: FACTORY_BAD,
      169: RAW_LIFE_LEFT,
      232: RAW_SPARE,
      ...traffic(GIB),
    },
  },
  {
    name: 'Yeestor',
    has: [163, 166, 167, 172, 192, 198, 241],
    lacks: [160, 164],
    attributes: { 163: FACTORY_BAD, 167: erasesOf(1000), 192: POWER_LOSSES, ...traffic(GIB, 249) },
  },
  {
    name: 'JMicron',
    has: [2, 3, 167, 169, 173, 240],
    attributes: { 173: JMICRON_WEAR, 192: POWER_LOSSES, ...traffic(SECTOR) },
  },
  {
    name: 'Maxio, early',
    has: [167, 168, 169, 173, 180, 231, 233, 234],
    lacks: [5],
    attributes: { ...MAXIO, ...traffic(SECTOR) },
  },
  {
    name: 'Maxio',
    has: [5, 167, 168, 169, 175, 180, 241, 242],
    lacks: [1, 254],
    attributes: { ...MAXIO, ...traffic(GIB) },
  },
  // The unit changed somewhere between firmware SN11035 and SN13200.
  { ...MAXIO_SHORT, firmware: /^SN(0\d|1[01])\d{3}/, attributes: { 167: ERASES, ...traffic(32 * MIB) } },
  { ...MAXIO_SHORT, firmware: /^(SN(1[3-9]|2\d)\d{3}|V\d\.)/, attributes: { 167: ERASES, ...traffic(GIB) } },
  {
    name: 'Maxio, short table',
    has: [206, 207, 208, 241, 242],
    lacks: [1, 167],
    attributes: { 208: ERASES, ...traffic(GIB) },
  },
  {
    name: 'Lite-On and Plextor',
    matches: /LITE-?ON|PLEXTOR/i,
    has: [181, 182, 232, 241],
    attributes: { ...fails(181), 188: null, 192: POWER_LOSSES, 232: SPARE, ...traffic(32 * MIB) },
  },
  {
    name: 'ATP',
    has: [14, 15, 16, 17, 202, 235, 248],
    attributes: { 174: POWER_LOSSES, 202: RAW_LIFE_USED, 235: written(SECTOR) },
  },
];
