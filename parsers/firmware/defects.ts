/** A row of the built-in table or of `health.firmware-defects`. Patterns are regular expressions that ignore case. */
export interface FirmwareDefect {
  /** A regular expression that matches anywhere in the model. Only a `panic` row can do without. */
  model?: string;
  /** Matches the whole version. Without it, the versions before `fixed` are affected, or else all. */
  firmware?: string;
  /** Matches anywhere in the serial. */
  serial?: string;
  /** The first good version. Only versions with the same leading letters are compared with it. */
  fixed?: string;
  /** The power-on hour at which it strikes. */
  hours?: number;
  /** Only idle hours count, so it may strike later than `hours`. */
  idle?: boolean;
  /** The highest level. The default is `critical` with `hours`, and `watch` without. */
  level?: 'watch' | 'warning' | 'critical';
  /** The row is the identity of a drive that is dead already. */
  panic?: boolean;
  /** What happens, as the words after "the drive". */
  effect?: string;
  /** Where the defect is described. */
  source?: string;
}

const DIES = 'fails for good and loses its data';
const DRIVEDB = "smartmontools' drivedb.h";
const ROM_MODE = 'https://rossmanngroup.com/services/ssd-data-recovery/firmware-panics-rom-mode';

// HPE's 32,768-hour models are those of its bulletin a00092491en_us as public check scripts list them. Cisco's notice
// lists order numbers, so its models and versions come from public notes and scripts too. Intel's drives do not report
// idle hours. Left out for want of a source with versions: other vendors' builds of the 40,000-hour drives, HPE's
// drives that reboot after 56,000 hours, and Cisco's Micron M500IT (28,224 hours).
export const FIRMWARE_DEFECTS: readonly FirmwareDefect[] = [
  {
    model: anyWord(`VO0480JFDGT VO0960JFDGU VO1920JFDGV VO3840JFDHA MO0400JFFCF MO0800JFFCH MO1600JFFCK MO3200JFFCL
      VO000480JWDAR VO000960JWDAT VO001920JWDAU VO003840JWDAV VO007680JWCNK VO015300JWCNL
      VK000960JWSSQ VK001920JWSSR VK003840JWSST VK007680JWSSU VO015300JWSSV`),
    fixed: 'HPD8',
    hours: 32_768,
    effect: DIES,
    source:
      'https://www.zdnet.com/article/hpe-tells-users-to-patch-ssds-to-prevent-failure-after-32768-hours-of-operation/',
  },
  {
    model: anyWord('EK0800JVYPN EO1600JVYPP MK0800JVYPQ MO1600JVYPR'),
    fixed: 'HPD7',
    hours: 40_000,
    effect: DIES,
    source: 'https://www.tomshardware.com/news/hpe-ssds-firmware-patch-brick-40000',
  },
  {
    model: anyWord('LT0200MO LT0400MO LT0800MO LT1600MO LT0200WM LT0400WM LT0800WM LT0800RO LT1600RO'),
    fixed: 'D417',
    hours: 40_000,
    effect: DIES,
    source:
      'AnandTech article 15673, with the models from https://www.channelnews.fr/des-ssd-sandisk-voient-leur-duree-de-vie-limitee-a-40-000-heures-96063',
  },
  {
    model: anyWord('LT0400MO LT1600MO'),
    firmware: 'C40[123]',
    fixed: 'C405',
    hours: 40_000,
    effect: DIES,
    source: 'Cisco field notice FN70545',
  },
  {
    model: 'M4-CT(064|128|256|512)M4SSD[123]',
    firmware: '000[129]',
    fixed: '0309',
    hours: 5184,
    level: 'warning',
    effect: 'starts to hang once an hour',
    source: 'https://hothardware.com/news/crucial-rolls-out-firmware-update-to-fix-funky-m4-ssd-issue',
  },
  {
    model: 'SSDSC2K[BG]0(19|38)T8',
    firmware: 'XCV10100',
    fixed: 'XCV10110',
    hours: 1700,
    idle: true,
    level: 'warning',
    effect: 'may stop answering and lose data',
    source: 'Microsoft KB 4499612',
  },
  {
    model: 'Samsung SSD 980 PRO',
    firmware: '3B2QGXA7',
    fixed: '5B2QGXA7',
    effect: 'may turn read-only for good, above all at 2 TB',
    source: 'https://techunwrapped.com/samsung-corrects-the-problems-of-its-latest-ssds-through-an-update/',
  },
  {
    model: anyWord('ST92505610AS ST93205620AS ST95005620AS'),
    firmware: 'SD2[45]',
    effect: 'may corrupt large files',
    source: DRIVEDB,
  },
  {
    model: 'SAMSUNG HD(155|204)UI',
    effect: 'may lose data when smartctl or hdparm queries it, unless it has the patch, which keeps the version number',
    source: DRIVEDB,
  },
  { panic: true, firmware: 'ERRORMOD', source: 'https://blog.muwave.de/2019/09/samsung-ssd-resurrection/' },
  { panic: true, model: '^SATAFIRM +S11', source: ROM_MODE },
  {
    panic: true,
    model: '^SATABURN +S11',
    source:
      'https://www.exalab.cz/cs/blog/vysvetlivky-a-tipy/selhani-radice-u-ssd-satafirm-s11-sataburn-s11-zachrana-dat',
  },
  { panic: true, model: '^SM2258AB', source: ROM_MODE },
  {
    panic: true,
    model: '^SandForce.?200026BB',
    source: 'https://www.techpowerup.com/forums/threads/did-my-ssd-die.205949',
  },
  {
    panic: true,
    serial: '^BAD_CTX',
    source: 'https://freek.ws/2014/11/12/how-to-fix-an-unbootable-intel-ssd-suffering-from-the-8mb-bug/',
  },
];

function anyWord(words: string): string {
  return `\\b(${words.split(/\s+/).join('|')})\\b`;
}
