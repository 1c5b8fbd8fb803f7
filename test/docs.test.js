import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { posix } from 'node:path';
import t from 'tap';

const ROOT = new URL('../', import.meta.url);
const FILES = readdirSync(new URL('docs/', ROOT), { recursive: true }).map((name) => `docs/${name}`);
const PAGES = ['README.md', ...FILES.filter((path) => path.endsWith('.md'))];
const SOURCE_FOLDERS = ['agent', 'config', 'kubernetes', 'parsers', 'scripts', 'systemd'];

/** The pages and anchors that releases gave out in alerts, rule files and schemas. Add to it; never take one out. */
const RELEASED = {
  'docs/alerts.md': `
    arraydegraded drivecritical drivemissing driveslow driveunreadable drivewarning drivewatchagentsilent
    drivewatchbacklogabandoned drivewatcheventslost drivewatchfleetsilent drivewatchnameshared drivewatchnodrives
    drivewatchprobedown drivewatchpushrefused drivewatchpushstuck drivewatchreadsstuck drivewatchspoolfull
    drivewatchstatedamaged drivewatchstateunwritable drivewearingout hostdriveslost hostdrivesslow hostdrivesstalled`,
  'docs/daily.md': '',
  'docs/findings.md': `
    array_checksum_errors array_errors array_member_failed array_member_replaced attribute_failing capacitor_weak
    command_timeouts controller_failing controller_lost critical_warning dies_offline drops_out early_errors
    end_to_end_errors_growing erase_fails_growing factory_bad_blocks failure_predicted filesystem_errors
    firmware_defect firmware_panic firmware_warning heavy_damage idle_among_busy incomplete_shutdowns io_errors
    kernel_timeouts last_copy link_degraded link_errors_growing link_errors_old link_errors_stray link_resets locked
    media_errors missing mount_failed moved offline_uncorrectable_growing old_damage path_failed pcie_errors
    pending_defects_logged pending_sectors_growing program_fails_growing read_errors_logged reallocations_growing
    risk_high sas_heat_warning sas_phy_errors sas_status scan_errors sectors_cleared self_test_failed sibling_failed
    slow slow_chronic slow_host slow_recently smart_failed smart_reset spare_falling spare_low stalled
    system_area_worn threshold_crossed_before threshold_near too_hot uncorrectable_errors_growing
    uncorrectable_reads unreadable wear_high wear_out_soon worn_out write_amplification_high write_amplification_low
    write_imbalance wrong_data wrong_slot xor_recoveries young`,
};

t.test('every relative link leads to a file, and to a heading where it names one', async (t) => {
  for (const page of PAGES) t.same(links(page).filter(isDead), [], page);
});

t.test('every link that a release gave out still works', async (t) => {
  for (const [path, names] of Object.entries(RELEASED)) {
    const given = [undefined, ...(names.match(/\S+/g) ?? [])].map((anchor) => ({ path, anchor }));
    t.same(given.filter(isDead), [], path);
  }
});

t.test('every link to the manual in the source and the config works', async (t) => {
  const found = SOURCE_FOLDERS.flatMap(filesIn).flatMap((file) =>
    [...read(file).matchAll(/\b(?:docs|doc\/drivewatch)\/(?:"[^}\n]*\}\})?([\w-]+\.md)(?:#([\w-]+))?/g)].map(
      ([, page, anchor]) => ({
        file,
        path: `docs/${page}`,
        anchor,
      }),
    ),
  );
  t.ok(
    found.some(({ file, anchor }) => file === 'config/alerts.rules.yaml' && anchor === 'drivecritical'),
    'the search finds links',
  );
  t.same(found.filter(isDead), []);
});

t.test('links lead from the README to every page and picture', async (t) => {
  const reached = new Set(['README.md']);
  for (const page of reached) if (PAGES.includes(page)) for (const { path } of links(page)) reached.add(path);
  const orphans = FILES.filter((path) => posix.extname(path) !== '' && !reached.has(path));
  t.same(orphans, []);
});

function isDead({ path, anchor }) {
  if (!existsSync(new URL(path, ROOT))) return true;
  return anchor !== undefined && !anchors(path).includes(anchor);
}

function filesIn(folder) {
  if (!existsSync(new URL(folder, ROOT))) return [];
  const paths = readdirSync(new URL(folder, ROOT), { recursive: true }).map((name) => `${folder}/${name}`);
  return paths.filter((path) => statSync(new URL(path, ROOT)).isFile());
}

/** A page's relative links and pictures, with paths from the repository's root. */
function links(page) {
  const text = withoutCodeBlocks(page).replace(/`[^`\n]*`/g, '');
  return [...text.matchAll(/\]\((?![a-z]+:)([^\s)#]*)(?:#([^\s)]*))?[^)]*\)/g)].map(([, file, anchor]) => ({
    path: file === '' ? page : posix.join(posix.dirname(page), file),
    anchor,
  }));
}

/** The anchors that GitHub gives a page's headings. */
function anchors(page) {
  return [...withoutCodeBlocks(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function withoutCodeBlocks(page) {
  return read(page).replace(/^ *```[\s\S]*?^ *```/gm, '');
}

function read(path) {
  return readFileSync(new URL(path, ROOT), 'utf8');
}
