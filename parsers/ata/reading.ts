import { plausibleReading } from '../plausible.js';
import type { Details, Identity, Reading } from '../reading.js';
import type { AtaAttribute, SmartctlDocument } from '../smartctl/document.js';
import { attributeCandidates, COMMON_ATTRIBUTES } from './attributes.js';
import type { ParseOptions } from './custom.js';
import { ratedTemperature, statisticCandidates } from './statistics.js';

/** A SATA drive's values. Attributes come first, so that a statistics read that fails changes no value's source. */
export function ataReading(document: SmartctlDocument, identity: Identity, _options: ParseOptions = {}): Reading {
  const attributes = document.ata_smart_attributes?.table ?? [];
  const { temperature } = document;
  return plausibleReading(
    [
      ...attributeCandidates(attributes, COMMON_ATTRIBUTES),
      ...statisticCandidates(document),
      { key: 'temperature_celsius', value: temperature?.current, source: "smartctl's current temperature" },
      { key: 'smart_passed', value: document.smart_status?.passed, source: 'SMART status' },
    ],
    identity,
    {
      temperature_warning_celsius: ratedTemperature(document) || temperature?.op_limit_max,
      temperature_critical_celsius: temperature?.limit_max,
      failing_attributes: failingAttributes(attributes),
    },
  );
}

function failingAttributes(attributes: AtaAttribute[]): Details['failing_attributes'] {
  return attributes.flatMap(({ id, name = 'Unknown_Attribute', when_failed: when, flags }) =>
    id !== undefined && when === 'now' ? [{ id, name, prefailure: flags?.prefailure ?? false }] : [],
  );
}
