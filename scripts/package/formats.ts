import { hasProgram } from '../setup/packages.js';

export const FORMATS = ['deb', 'rpm', 'tar'] as const;

export type Format = (typeof FORMATS)[number];

const BUILDERS: Partial<Record<Format, { program: string; install: string }>> = {
  deb: { program: 'dpkg-deb', install: 'dpkg' },
  rpm: { program: 'rpmbuild', install: 'rpm (Debian, Ubuntu) or rpm-build (RHEL, SUSE)' },
};

/** The formats that were asked for, or else all that this machine can build. Throws if one that was asked for cannot be. */
export function chooseFormats(asked: readonly Format[] | undefined, say: (line: string) => void): Format[] {
  return (asked ?? FORMATS).filter((format) => {
    const builder = BUILDERS[format];
    if (!builder || hasProgram(builder.program)) return true;
    const reason = `${builder.program} is missing. Install ${builder.install}.`;
    if (asked) throw new Error(`The .${format} cannot be built: ${reason}`);
    say(`Skipping the .${format}: ${reason}`);
    return false;
  });
}
