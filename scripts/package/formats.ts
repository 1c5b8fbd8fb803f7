import { hasProgram } from '../setup/packages.js';

export const FORMATS = ['deb', 'rpm', 'tar', 'image'] as const;

export type Format = (typeof FORMATS)[number];

const BUILDERS: Partial<Record<Format, { program: string; advice: string }>> = {
  deb: { program: 'dpkg-deb', advice: 'Install dpkg' },
  rpm: { program: 'rpmbuild', advice: 'Install rpm (Debian, Ubuntu) or rpm-build (RHEL, SUSE)' },
  image: { program: 'apt-get', advice: 'Build it on Debian or Ubuntu' },
};

/** The formats that were asked for, or else all that this machine can build. Throws if one that was asked for cannot be. */
export function chooseFormats(asked: readonly Format[] | undefined, say: (line: string) => void): Format[] {
  return (asked ?? FORMATS).filter((format) => {
    const builder = BUILDERS[format];
    if (!builder || hasProgram(builder.program)) return true;
    const name = format === 'image' ? format : `.${format}`;
    const reason = `${builder.program} is missing. ${builder.advice}.`;
    if (asked) throw new Error(`The ${name} cannot be built: ${reason}`);
    say(`Skipping the ${name}: ${reason}`);
    return false;
  });
}
