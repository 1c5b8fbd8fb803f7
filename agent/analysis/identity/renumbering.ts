/** A drive's slot before and after; the two may be equal. */
export interface Step {
  from: string;
  to: string;
}

export interface Renumbering {
  /** The steps that only changed a name. */
  renumbered: Set<Step>;
  /** The present name of a slot of before. */
  translate(slot: string): string;
}

/** A slot name as the number that a boot hands out, and what stands around it. */
interface Parts {
  prefix: string;
  number: number;
  rest: string;
  spell(number: number): string;
}

/** SATA ports are counted through all controllers in the order of their arrival, and PCI buses through all cards. */
const NUMBERED = [
  { pattern: /^(ata)(\d+)(.*)$/, base: 10, digits: 1 },
  { pattern: /^([0-9a-f]{4,}:)([0-9a-f]{2})(:.*)$/, base: 16, digits: 2 },
  { pattern: /^(\/dev\/bus\/)(\d+)(:.*)$/, base: 10, digits: 1 },
];

/**
 * Tells a controller that got other numbers at a boot from drives that were moved: its drives all shift alike.
 * So two drives moved by as many ports pass for a renumbering, and a renumbering of one drive for a move.
 */
export function findRenumbering(steps: Step[]): Renumbering {
  const shifts = steps.flatMap((step) => {
    const [from, to] = [partsOf(step.from), partsOf(step.to)];
    if (!from || !to || from.prefix !== to.prefix || from.rest !== to.rest) return [];
    return { step, from, by: to.number - from.number };
  });
  const steady = shifts.filter(({ from, by }) => {
    if (by === 0) return true;
    const family = shifts.filter((other) => other.from.prefix === from.prefix);
    if (family.some((other) => other.from.number === from.number && other.by !== by)) return false;
    return family.filter((other) => other.by === by).length > 1;
  });

  function translate(slot: string): string {
    const parts = partsOf(slot);
    if (!parts) return slot;
    const distance = ({ from }: { from: Parts }): number => Math.abs(from.number - parts.number);
    const neighbours = steady.filter(({ from }) => from.prefix === parts.prefix);
    const [nearest] = neighbours.sort((a, b) => distance(a) - distance(b));
    return nearest?.by ? parts.spell(parts.number + nearest.by) : slot;
  }
  return { renumbered: new Set(steady.flatMap(({ step, by }) => (by === 0 ? [] : step))), translate };
}

function partsOf(slot: string): Parts | undefined {
  for (const { pattern, base, digits } of NUMBERED) {
    const [, prefix, number, rest] = pattern.exec(slot) ?? [];
    if (!prefix || !number || rest === undefined) continue;
    const spell = (value: number): string => `${prefix}${value.toString(base).padStart(digits, '0')}${rest}`;
    return { prefix, number: Number.parseInt(number, base), rest, spell };
  }
  return undefined;
}
