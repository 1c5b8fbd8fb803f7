import { FEATURES } from './features.js';

export const MODEL_FORMAT = 'drivewatch-risk-model';
export const MODEL_VERSION = 1;
/** `nodes` is for the whole file, and with `bytes` bounds the daemon's memory; `depth` bounds a score's recursion. */
export const MODEL_LIMITS = { bytes: 2_000_000, nodes: 40_000, trees: 200, depth: 16, days_ahead: 90 };

export interface RiskModel {
  format: typeof MODEL_FORMAT;
  version: typeof MODEL_VERSION;
  days_ahead: number;
  seed: number;
  kinds: KindModel[];
}

export interface KindModel {
  /** As `kindOf` gives it. */
  kind: string;
  features: string[];
  /** For each feature, its median on healthy days; null if most of them lacked it. */
  typical: (number | null)[];
  /** In cross-validation, at most this share of healthy days scored above each. */
  thresholds: { '0.5%': number; '1%': number };
  trees: Tree[];
  /** Takes the place of `trees` for a drive known to have fewer power-on hours than this. */
  young?: { under_hours: number; trees: Tree[] };
}

/**
 * Nodes in preorder, `NODE` numbers each: the share of failing days there; the feature's index, or -1 in a leaf; the
 * value up to which a day goes left; the part of a day that goes left if its value is unknown; the right child's offset.
 */
export type Tree = number[];
export const NODE = 5;

/** Checks every field of a model file's JSON, so that scoring needs no checks. */
export function parseModel(json: unknown): RiskModel {
  const { format, version, days_ahead, seed, kinds } = fields(json, 'the file');
  if (format !== MODEL_FORMAT) refuse('format', `is not "${MODEL_FORMAT}"`);
  if (version !== MODEL_VERSION) {
    const found = typeof version === 'number' ? version : 'not a number';
    refuse('version', `is ${found}, and this drivewatch reads version ${MODEL_VERSION}`);
  }
  const model: RiskModel = {
    format,
    version,
    days_ahead: whole(days_ahead, 'days_ahead', 1, MODEL_LIMITS.days_ahead),
    seed: whole(seed, 'seed', 0, 2 ** 32 - 1),
    kinds: list(kinds, 'kinds', 12).map((kind, index) => parseKind(kind, `kinds[${index}]`)),
  };
  if (new Set(model.kinds.map(({ kind }) => kind)).size < model.kinds.length) refuse('kinds', 'has one kind twice');
  const trees = model.kinds.flatMap(({ trees, young }) => [...trees, ...(young?.trees ?? [])]);
  const nodes = trees.reduce((sum, tree) => sum + tree.length / NODE, 0);
  if (nodes > MODEL_LIMITS.nodes) refuse('the file', `has ${nodes} nodes, over the limit of ${MODEL_LIMITS.nodes}`);
  return model;
}

function parseKind(json: unknown, path: string): KindModel {
  const { kind, features, typical, thresholds, trees, young } = fields(json, path);
  if (typeof kind !== 'string' || !/^(ata|nvme|scsi|unknown) (ssd|hdd|unknown)$/.test(kind)) {
    refuse(`${path}.kind`, 'is not a kind of drive, such as "ata hdd"');
  }
  const names = list(features, `${path}.features`, FEATURES.size).map((name, index, all) => {
    const known = typeof name === 'string' && FEATURES.has(name);
    if (!known) refuse(`${path}.features[${index}]`, 'is not a feature that this drivewatch knows');
    if (all.indexOf(name) < index) refuse(`${path}.features[${index}]`, 'repeats an earlier one');
    return name;
  });
  const medians = list(typical, `${path}.typical`, FEATURES.size).map((value, index) =>
    value === null ? null : within(value, `${path}.typical[${index}]`, -1e30, 1e30),
  );
  if (medians.length !== names.length) refuse(`${path}.typical`, 'does not have one entry for each feature');
  const levels = fields(thresholds, `${path}.thresholds`);
  const loose = within(levels['1%'], `${path}.thresholds["1%"]`, 0, 1);
  const forest = (value: unknown, at: string): Tree[] =>
    list(value, at, MODEL_LIMITS.trees).map((tree, index) => parseTree(tree, `${at}[${index}]`, names.length));
  const model: KindModel = {
    kind,
    features: names,
    typical: medians,
    thresholds: { '0.5%': within(levels['0.5%'], `${path}.thresholds["0.5%"]`, loose, 1), '1%': loose },
    trees: forest(trees, `${path}.trees`),
  };
  if (young === undefined) return model;
  const part = fields(young, `${path}.young`);
  const under_hours = whole(part.under_hours, `${path}.young.under_hours`, 1, 1e6);
  return { ...model, young: { under_hours, trees: forest(part.trees, `${path}.young.trees`) } };
}

function parseTree(json: unknown, path: string, features: number): Tree {
  const tree = list(json, path, MODEL_LIMITS.nodes * NODE);
  /** Checks the subtree at an offset, and gives the offset after it. */
  function check(at: number, depth: number): number {
    if (depth > MODEL_LIMITS.depth) refuse(path, `is deeper than the limit of ${MODEL_LIMITS.depth}`);
    within(tree[at], `${path}[${at}]`, 0, 1);
    const feature = whole(tree[at + 1], `${path}[${at + 1}]`, -1, features - 1);
    within(tree[at + 2], `${path}[${at + 2}]`, -1e30, 1e30);
    within(tree[at + 3], `${path}[${at + 3}]`, 0, 1);
    const right = feature < 0 ? 0 : check(at + NODE, depth + 1);
    if (tree[at + 4] !== right) refuse(`${path}[${at + 4}]`, "is not the offset of the node's right child");
    return feature < 0 ? at + NODE : check(right, depth + 1);
  }
  if (check(0, 0) !== tree.length) refuse(path, 'goes on after its last node');
  return tree as Tree;
}

function fields(value: unknown, path: string): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) refuse(path, 'is not a JSON object');
  return value as Record<string, unknown>;
}

function list(value: unknown, path: string, most: number): unknown[] {
  if (!Array.isArray(value) || value.length < 1 || value.length > most) {
    refuse(path, `is not a list of 1 to ${most} entries`);
  }
  return value;
}

function within(value: unknown, path: string, least: number, most: number): number {
  if (typeof value === 'number' && value >= least && value <= most) return value;
  return refuse(path, `is not a number from ${least} to ${most}`);
}

function whole(value: unknown, path: string, least: number, most: number): number {
  if (!Number.isInteger(value)) refuse(path, `is not a whole number from ${least} to ${most}`);
  return within(value, path, least, most);
}

function refuse(path: string, problem: string): never {
  throw new Error(`not a usable risk model: ${path} ${problem}. Make a new one with "drivewatch-fleet train"`);
}
