#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';

/** For a process that mostly sleeps: a small heap that is collected early, and no compiler beyond the interpreter. */
const LEAN = ['--optimize-for-size', '--semi-space-growth-factor=1', '--no-opt', '--no-maglev', '--no-sparkplug'];
const HEAVY_COMMANDS = ['replay', 'explain'];

// Here and not on Node's command line, so that it holds however the daemon is started, and before the rest is loaded.
if (!HEAVY_COMMANDS.includes(process.argv[2] ?? '')) for (const flag of LEAN) setFlagsFromString(flag);
await import('./program.js');
