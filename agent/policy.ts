import type { Settings } from '../config/settings.js';
import { DEFAULT_POLICY, type Policy } from './analysis/health/policy.js';

export function policyOf(_settings: Settings): Policy {
  return DEFAULT_POLICY;
}
