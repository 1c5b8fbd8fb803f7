import type { Identity } from '../schema/reading.js';
import { SYMPTOMS } from '../schema/symptoms.js';
import type { NumberKey } from '../schema/values.js';
import type { AtaAttribute } from '../smartctl/document.js';
import { type AttributeRule, type AttributeTable, COMMON_ATTRIBUTES, type Plan } from './attributes.js';
import { type CustomProfile, customTable, type ParseOptions } from './custom.js';
import { CONTROLLERS, PHISON, SILICON_MOTION } from './profiles/controllers.js';
import { HARD_DISKS, looksLikeHardDisk } from './profiles/hard-disks.js';
import { HYNIX, INTEL, INTEL_ON_SANDFORCE, MICRON, SAMSUNG, SANDISK, TOSHIBA } from './profiles/makers.js';
import { OEM } from './profiles/oem.js';
import { vendorOf } from './vendors.js';

/** The plan for a drive, from the cache where one like it has been seen. */
export function planFor(attributes: AtaAttribute[], identity: Identity, family: string, options: ParseOptions): Plan {
  const { profiles = [], plans } = options;
  let key = `${identity.model}\n${identity.firmware}\n${identity.media}\n${family}\n`;
  for (const { id = 0, name = '' } of attributes) key += `${id}${name},`;
  const known = plans?.get(key);
  if (known) return known;
  const plan = makePlan(attributes, identity, family, profiles);
  if (plans && plans.set(key, plan).size > MOST_PLANS) plans.clear();
  return plan;
}

// The first profile that fits is taken.
export const SSDS = [OEM, INTEL, SAMSUNG, SILICON_MOTION, MICRON, TOSHIBA, HYNIX, SANDISK, PHISON, CONTROLLERS].flat();
const MOST_PLANS = 1000;
const IS_SYMPTOM = new Set<NumberKey>(SYMPTOMS);

function makePlan(attributes: AtaAttribute[], identity: Identity, family: string, profiles: CustomProfile[]): Plan {
  const { model = '', firmware = '' } = identity;
  const ids = new Set(attributes.map(({ id = 0 }) => id));
  const media = identity.media ?? (looksLikeHardDisk(model, ids) ? 'hdd' : undefined);
  const profile = (media === 'hdd' ? HARD_DISKS : SSDS).find(
    ({ matches, firmware: version, has = [], lacks = [] }) =>
      (!matches || matches.test(model) || matches.test(family)) &&
      (!version || version.test(firmware)) &&
      has.every((id) => ids.has(id)) &&
      !lacks.some((id) => ids.has(id)),
  );
  const own = customTable(profiles, model, firmware);
  const ignored = new Set([...ids].filter((id) => own[id] === null));
  const steps = stepsOf(attributes, own);
  const given = new Set(steps.map(({ rule }) => rule.value));
  const custom = new Set<string>(given);
  const reserved = new Set<string>(given);
  for (const step of stepsOf(attributes, { ...COMMON_ATTRIBUTES, ...profile?.attributes })) {
    const id = attributes[step.index]?.id ?? 0;
    const key = step.rule.value;
    // What the user ignores must not come back through the device statistics.
    if (ignored.has(id)) reserved.add(key);
    if (id in own || given.has(key)) continue;
    steps.push(step);
    // A symptom has one source: a stand-in counts something else, which would hide growth or invent it.
    if (IS_SYMPTOM.has(key)) for (const keys of [given, reserved]) keys.add(key);
  }
  const compresses = profile?.compresses ?? (/SandForce/.test(family) || INTEL_ON_SANDFORCE.test(model));
  return {
    profile,
    vendor: vendorOf(model),
    media: media ?? (profile && 'ssd'),
    compresses,
    steps,
    reserved,
    custom,
    ignored,
  };
}

function stepsOf(attributes: AtaAttribute[], table: AttributeTable): Plan['steps'] {
  const steps = attributes.flatMap(({ id = 0, name }, index) => {
    const first = table[id];
    if (!first || (name !== undefined && first.named?.test(name) === false)) return [];
    return (first.also ? [first, first.also] : [first]).map((rule) => ({ index, rule, source: sourceOf(id, rule) }));
  });
  return steps.sort((a, b) => Number(a.rule.fallback ?? false) - Number(b.rule.fallback ?? false));
}

function sourceOf(id: number, { bytes, note }: AttributeRule): string {
  return [`attribute ${id}`, bytes && `${sizeOf(bytes)} a count`, note].filter(Boolean).join(', ');
}

export function sizeOf(bytes: number): string {
  if (bytes % 2 ** 30 === 0) return `${bytes / 2 ** 30} GiB`;
  return bytes % 2 ** 20 === 0 ? `${bytes / 2 ** 20} MiB` : `${bytes} bytes`;
}
