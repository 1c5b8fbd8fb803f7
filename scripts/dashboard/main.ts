import { writeFileSync } from 'node:fs';
import { dashboardJson } from './dashboard.js';

writeFileSync(new URL('../../../config/dashboard.json', import.meta.url), dashboardJson());
