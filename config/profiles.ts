import { CUSTOM_PROFILE_SCHEMA, type CustomProfile, type ParseOptions, profileProblem } from '../parsers/ata/custom.js';
import { SettingsError } from './error.js';
import { type Kind, structured } from './kinds.js';

export const profiles: Kind<CustomProfile[]> = {
  ...structured<CustomProfile[]>({ type: 'array', items: CUSTOM_PROFILE_SCHEMA }),
  parse(json) {
    const list = JSON.parse(json) as CustomProfile[];
    const problem = Array.isArray(list) ? list.filter(isCheckable).map(profileProblem).find(Boolean) : undefined;
    if (problem) throw new SettingsError(`has a fault in ${problem.replace(/\.$/, '')}`);
    return list;
  },
};

export function parseOptions(settings: {
  profiles?: CustomProfile[];
  'smartctl.raw-attributes': boolean;
}): ParseOptions {
  return { profiles: settings.profiles, rawAttributes: settings['smartctl.raw-attributes'] };
}

/** One of another shape is refused by the schema, in better words. */
function isCheckable(profile: CustomProfile | null): boolean {
  if (typeof profile?.model !== 'string' || !profile.attributes) return false;
  return Object.values(profile.attributes).every((rule) => rule === 'ignore' || typeof rule?.value === 'string');
}
