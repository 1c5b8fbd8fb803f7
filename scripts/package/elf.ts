/** Processors by Debian's name, with their number in an ELF header. */
export const MACHINES = { amd64: 62, arm64: 183 };

export type Architecture = keyof typeof MACHINES;

export const ARCHITECTURES = Object.keys(MACHINES) as Architecture[];

export interface Program {
  architecture: Architecture;
  /** The shared libraries that it names. */
  needed: string[];
  /** Its RPATH or RUNPATH. */
  searched: string[];
  /** The x of the newest GLIBC_2.x that it asks for. */
  glibcMinor: number;
}

const PT_LOAD = 1;
const PT_DYNAMIC = 2;
const DT = { needed: 1, strtab: 5, strsz: 10, rpath: 15, runpath: 29 };

export const isElf = (data: Buffer): boolean => data.toString('latin1', 0, 4) === '\x7fELF';

/** What a program or library asks of the loader. ldd cannot say that for another processor's. */
export function readProgram(name: string, data: Buffer): Program {
  const isWide = isElf(data) && data.length >= 64 && data[4] === 2;
  const architecture = ARCHITECTURES.find((one) => isWide && MACHINES[one] === data.readUInt16LE(18));
  if (!architecture) throw new Error(`${name} is not a Linux program for ${ARCHITECTURES.join(' or ')}.`);
  try {
    return { architecture, ...dynamicSection(data) };
  } catch {
    throw new Error(`${name} is damaged or cut short.`);
  }
}

function dynamicSection(data: Buffer): Omit<Program, 'architecture'> {
  const word = (at: number): number => Number(data.readBigUInt64LE(at));
  if (word(40) + data.readUInt16LE(58) * data.readUInt16LE(60) > data.length) throw new RangeError('sections');
  const segments = Array.from({ length: data.readUInt16LE(56) }, (_, index) => {
    const at = word(32) + index * data.readUInt16LE(54);
    return { type: data.readUInt32LE(at), offset: word(at + 8), address: word(at + 16), size: word(at + 32) };
  });
  const dynamic = segments.find(({ type }) => type === PT_DYNAMIC);
  if (!dynamic) return { needed: [], searched: [], glibcMinor: 0 };
  const entries: number[] = [];
  for (let at = dynamic.offset; word(at) !== 0; at += 16) entries.push(at);
  const values = (tag: number): number[] => entries.filter((at) => word(at) === tag).map((at) => word(at + 8));

  const [table = -1] = values(DT.strtab);
  const home = segments.find(
    ({ type, address, size }) => type === PT_LOAD && table >= address && table < address + size,
  );
  if (!home) throw new RangeError('strings');
  const start = home.offset + table - home.address;
  const strings = data.toString('latin1', start, start + (values(DT.strsz)[0] ?? 0));
  const text = (at: number): string => strings.slice(at, strings.indexOf('\0', at));
  return {
    needed: values(DT.needed).map(text),
    searched: [...values(DT.rpath), ...values(DT.runpath)].flatMap((at) => text(at).split(':')),
    glibcMinor: Math.max(0, ...[...strings.matchAll(/\0GLIBC_2\.(\d+)/g)].map(([, minor]) => Number(minor))),
  };
}
