// Unheard, this signal opens Node's debugger, which asks for no password. So nothing is loaded before this line.
process.on('SIGUSR1', () => {});

const flags = process.argv.slice(process.argv[2] === 'probe' ? 3 : 2);
// These only print. The probe itself is spared the command line's code.
if (flags.some((flag) => /^(--check|--help|-h|--version|-V)$/.test(flag))) {
  process.argv.splice(2, Infinity, 'probe', ...flags);
  await import('../cli/program.js');
} else {
  const { fail, serve } = await import('./serve.js');
  const { keepHeapSmall } = await import('./heap.js');
  keepHeapSmall();
  await serve(flags).catch((error: Error) => fail(error.stack ?? String(error), 1));
}
