// Usage: node scripts/setup/launch.js dist/PROGRAM.js [ARG...]
// Installs and builds, then becomes that program, so that signals and the exit status are its own.
import './build.js';
import { fileURLToPath } from 'node:url';

const program = new URL(`../../${process.argv[2]}`, import.meta.url);
process.argv.splice(1, 2, fileURLToPath(program));
await import(program.href);
