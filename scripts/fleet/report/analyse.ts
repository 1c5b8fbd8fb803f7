import type { Fleet } from '../data/fleet.js';
import { atRisk } from './at-risk.js';
import { CREATE_BANDED_DAYS } from './bands.js';
import { causes } from './causes/causes.js';
import { closeFailures } from './close-failures.js';
import { clusters } from './clusters.js';
import { correlations } from './correlations.js';
import { summariseCounters } from './counters.js';
import { crcGroups } from './crc.js';
import { errorChains } from './error-chains.js';
import { escalation } from './escalation.js';
import { type FailureRates, failureRates } from './failure-rates.js';
import { badDies, bitErrors } from './flash.js';
import { hazard } from './hazard.js';
import { imbalance } from './imbalance.js';
import { intensity } from './intensity.js';
import { recurrence } from './recurrence.js';
import { repairs } from './repairs.js';
import { failSlow } from './slow.js';
import { symptoms } from './symptoms.js';
import { thresholds } from './thresholds/thresholds.js';
import { tickets } from './tickets.js';
import { warning } from './warning/warning.js';
import { workload } from './workload.js';

/**
 * What `drivewatch-fleet report --json` prints; see docs/fleet-report.md.
 * Shares and rates are ratios (0.02 is 2%), intervals are 95%, and a figure that is not known is absent.
 */
export type Report = Awaited<ReturnType<typeof analyse>>;

interface Overview extends Record<'drives' | 'drive_days' | 'models', number> {
  /** Absent where no row says whether its drive failed. */
  failures?: number;
  hosts?: number;
  /** YYYY-MM-DD; absent with no daily rows. */
  from?: string;
  to?: string;
}

/** Several times the rate of any whole fleet in the field studies. */
const IMPLAUSIBLE_RATE = 0.1;

/** The report's keys, and what computes each. They run one at a time, in this order. The comments go into the manual. */
const SECTIONS = {
  /** The drives at critical or warning now, and how often each level led to a failure within 30 days. */
  at_risk: atRisk,
  /** Annualized failure rate: overall, and by model, firmware, age, wear, write amplification, label and workload. */
  afr: async (fleet: Fleet) => ({ ...(await failureRates(fleet)), by_workload: await workload(fleet) }),
  /** Failures per 30 days in service, by month of age and by erase cycles. */
  hazard,
  /** For each error counter: how many drives show it, the failure rate with and without, and survival after it. */
  symptoms,
  /** How high and how fast each counter went, on failed drives and on the others. */
  intensity,
  /** Spearman's correlations of error counts, erase cycles, writes and age. */
  correlations,
  /** The chance of a new uncorrectable error in the month after one, and after a month with none. */
  recurrence,
  /** Recall, precision and days of warning for each level and finding, up to 30 days before a failure. */
  warning,
  /** What other `health.*` settings would catch and cost. Half of the drives choose, the other half measure. */
  thresholds,
  /** Of the drives that gained some bad blocks, how many more they gained and how many failed. */
  escalation,
  /** The chance of a new uncorrectable error within 30 days, by the errors that came before. */
  error_chains: errorChains,
  /** What leads to failure, by the PC algorithm. It assumes no hidden cause, such as a bad batch. Needs 30 failures. */
  causes,
  /** How often drives with many, few or no CRC errors went missing or failed. */
  crc: crcGroups,
  /** How unevenly drives are written to, by model, `service` label and host. */
  imbalance,
  /** The share of drives that retired a flash die, by model. Needs OCP logs. */
  bad_dies: badDies,
  /** Corrected bits over bits read, by model. Few drives count them. */
  bit_errors: bitErrors,
  /** Whether failures on one host, or in one `rack`, come closer together than by chance. */
  clusters: async (fleet: Fleet) => ({ host: await clusters(fleet, 'host'), rack: await clusters(fleet, 'rack') }),
  /** How many drives were slow, how often, how long and by how much. Needs records from the agents. */
  slow: failSlow,
  /** Tickets by type, and the time to repair. Open ones count as not yet repaired. */
  tickets,
  /** Which repair closed each type of ticket, and how often the trouble was back within 30 days. */
  repairs,
};

type Sections = { [Key in keyof typeof SECTIONS]: Awaited<ReturnType<(typeof SECTIONS)[Key]>> };

/** Every figure of the report. DuckDB does the counting; only its sums come into memory. */
export async function analyse(fleet: Fleet) {
  const steps = Object.entries(SECTIONS);
  const done: [string, object][] = [];
  await fleet.query(CREATE_BANDED_DAYS);
  await summariseCounters(fleet);
  const totals = await overview(fleet);
  for (const [key, compute] of steps) {
    done.push([key, await compute(fleet)]);
    fleet.progress('computing the figures', done.length, steps.length);
  }
  const sections = Object.fromEntries(done) as Sections;
  return {
    version: 1,
    fleet: totals,
    notes: [...fleet.notes, ...caveats(totals, sections.afr)],
    ...sections,
    ...(await closeFailures(fleet)),
  };
}

async function overview(fleet: Fleet): Promise<Overview> {
  const [row = {}] = await fleet.query<Record<string, number | string | null>>(`
    SELECT count(DISTINCT drive) AS drives, count(*) AS drive_days,
      CASE WHEN count(failed) > 0 THEN count(*) FILTER (failed) END AS failures,
      count(DISTINCT model) AS models, nullif(count(DISTINCT host), 0) AS hosts,
      min(date)::VARCHAR AS "from", max(date)::VARCHAR AS "to"
    FROM days`);
  return Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)) as unknown as Overview;
}

function caveats({ hosts, failures }: Overview, { low = 0 }: FailureRates): string[] {
  const notes: string[] = [];
  if (low > IMPLAUSIBLE_RATE) {
    notes.push(
      'Over 10% of these drives fail in a year. If the data keeps the failed drives and only a sample of the others, its rates and shares are too high for the fleet.',
    );
  }
  if (hosts && failures) {
    notes.push(
      "In the agents' records a failure is a drive that went missing or got a critical ticket. Fast-growing symptoms open such tickets, which accounts for part of their rate ratios.",
    );
  }
  return notes;
}
