import type { ErrorObject } from 'ajv';
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { SettingsError } from './error.js';
import { type Given, problemWith } from './given.js';
import { nearest } from './nearest.js';
import { FILE_ROWS, type Row, type SettingName, yamlKey } from './settings.js';
import { schemaErrors } from './validator.js';

interface Source {
  document: Document;
  /** `file:line` of a node. */
  at(node: unknown): string;
}

/** The values in a config file. Throws every problem that it has at once. */
export async function parseConfig(file: string, text: string): Promise<Given[]> {
  const source = parseYaml(file, text);
  const data = toData(file, source.document);
  const given = FILE_ROWS.flatMap(([name, row]) => valuesOf(source, name, row));
  const problems = given.flatMap((value) => problemWith(value) ?? []);
  // A kind words its own refusal better than the schema can, and is kinder to spellings such as `yes`.
  const judged = FILE_ROWS.filter(([, row]) => row.kind.form !== 'structured').map(([name]) => name);
  for (const error of await schemaErrors(data)) {
    const name = judged.find((candidate) => yamlKey(candidate) === pathOf(error).join('.'));
    if (name && isScalar(find(source.document, pathOf(error)).node)) continue;
    problems.push(describe(source, error));
  }
  if (problems.length > 0) throw new SettingsError([...new Set(problems)].join('\n'));
  return given;
}

function parseYaml(file: string, text: string): Source {
  const lineCounter = new LineCounter();
  // No-break spaces and Markdown fences come from pasting, and a Ctrl-Z at the end from old Windows tools.
  const plain = text
    .replaceAll('\u00A0', ' ')
    .replaceAll('\u001A', '')
    .replace(/^```\w*$/gm, '');
  const document = parseDocument(plain, { lineCounter, prettyErrors: false, logLevel: 'error' });
  const line = (offset = 0): string => `${file}:${lineCounter.linePos(offset).line}`;
  const [error] = [...document.errors, ...document.warnings];
  if (error) {
    const cause = error.code === 'MULTIPLE_DOCS' ? 'a second document starts here. Remove the "---"' : error.message;
    // After an empty value, a repeated key is reported where that value ends.
    const gap = error.code === 'DUPLICATE_KEY' ? /^(\s|#.*)*/.exec(plain.slice(error.pos[0]))?.[0] : '';
    throw new SettingsError(`${line(error.pos[0] + (gap?.length ?? 0))}: not valid YAML: ${cause}.`);
  }
  return { document, at: (node) => line(isNode(node) ? node.range?.[0] : 0) };
}

function toData(file: string, document: Document): unknown {
  try {
    return document.toJS();
  } catch (error) {
    throw new SettingsError(
      `${file}: not valid YAML: ${(error as Error).message}. Quote a value that starts with "*".`,
    );
  }
}

function valuesOf({ document, at }: Source, name: SettingName, { kind }: Row): Given[] {
  const { node } = find(document, yamlKey(name).split('.'));
  const given = (where: unknown, text: string | undefined): Given[] =>
    text ? [{ name, place: `${at(where)}: ${yamlKey(name)}`, text }] : [];
  // As written, or a rack called 007 would become 7.
  const written = (item: unknown): string | undefined => {
    const scalar = isAlias(item) ? item.resolve(document) : item;
    return isScalar(scalar) && scalar.value !== null ? (scalar.source ?? String(scalar.value)).trim() : undefined;
  };

  if (!isNode(node) || (isScalar(node) && node.value === null)) return [];
  if (kind.form === 'structured') return given(node, JSON.stringify(node.toJS(document)));
  if (kind.form === 'repeated' && isSeq(node)) return node.items.flatMap((item) => given(item, written(item)));
  if (kind.schema.additionalProperties && isMap(node)) {
    return node.items.flatMap(({ key, value }) => given(key, written(value) && `${written(key)}=${written(value)}`));
  }
  return given(node, written(node));
}

/** The node at a path, and the key or item to point at for it. */
function find(document: Document, path: string[]): { node: unknown; mark: unknown } {
  let node: unknown = document.contents;
  let mark = node;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => String(key) === step) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    mark = pair?.key ?? node ?? mark;
    if (isAlias(node)) node = node.resolve(document);
  }
  return { node, mark };
}

function pathOf(error: ErrorObject): string[] {
  const steps = error.instancePath.split('/').slice(1);
  return steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

const TYPE_WORDS: Record<string, string> = { object: '"key: value" lines', array: 'a list', string: 'text' };

function describe({ document, at }: Source, error: ErrorObject): string {
  const path = pathOf(error);
  if (error.keyword === 'additionalProperties') {
    const full = [...path, String(error.params.additionalProperty)];
    const siblings = Object.keys(error.parentSchema?.properties ?? {}).map((key) => [...path, key].join('.'));
    const { name } = nearest(full.join('.'), [...siblings, ...FILE_ROWS.map(([row]) => yamlKey(row))]);
    const cause = name === full.join('.') ? `must be nested, a level for each dot` : 'is not a setting';
    return `${at(find(document, full).mark)}: ${full.join('.')} ${cause}. The nearest valid key is ${name}.`;
  }
  let cause = error.message;
  if (error.keyword === 'type') {
    const types = [error.params.type as string | string[]].flat().filter((type) => type !== 'null');
    cause = `must be ${types.map((type) => TYPE_WORDS[type] ?? type).join(' or ')}`;
  }
  if (error.keyword === 'enum') cause = `must be one of ${error.params.allowedValues.filter(Boolean).join(', ')}`;
  return `${at(find(document, path).mark)}: ${path.join('.') || 'the file'} ${cause}.`;
}
