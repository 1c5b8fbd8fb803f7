import type { ErrorObject } from 'ajv';
import type { Document } from 'yaml';
import { CST, isAlias, isMap, isNode, isScalar, isSeq, Lexer, LineCounter, Parser, parseDocument, visit } from 'yaml';
import { SettingsError } from './error.js';
import { CONFIG_LIMITS } from './limits.js';

export interface YamlFile {
  document: Document;
  /** `file:line` of a node. */
  at(node: unknown): string;
  /** The node at a path, and `file:line` of its key, or of the nearest one above it that is there. */
  find(path: string[]): { node: unknown; place: string };
  /** A scalar as it was written, or a rack called 007 would become 7. Undefined for an empty one or a collection. */
  written(node: unknown): string | undefined;
}

const CAUSES: Record<string, string> = {
  MULTIPLE_DOCS: 'a second document starts here. Remove the "---"',
  DUPLICATE_KEY: 'this key is given twice. If it is a section, move its settings into the first one',
  TAB_AS_INDENT: 'this line is indented with a tab. Use spaces',
  BAD_DQ_ESCAPE: 'a backslash is special between double quotes. Use single quotes',
};
const VALUE_TOKEN = /scalar$|^alias$|^flow-(map|seq)-start$/;

/** Throws a SettingsError with the line of what is not YAML. With `holdsSecrets`, no message quotes the file. */
export function parseYaml(file: string, text: string, { holdsSecrets = false } = {}): YamlFile {
  // No-break spaces and Markdown fences come from pasting, and a Ctrl-Z at the end from old Windows tools.
  const plain = text
    .replaceAll('\u00A0', ' ')
    .replaceAll('\u001A', '')
    .replace(/^```\w*$/gm, '');
  checkLimits(file, plain);
  const lineCounter = new LineCounter();
  const document = parseDocument(plain, { lineCounter, prettyErrors: false, logLevel: 'error' });
  const line = (offset = 0): string => `${file}:${lineCounter.linePos(offset).line}`;
  const at = (node: unknown): string => line(isNode(node) ? node.range?.[0] : 0);
  const resolved = (node: unknown): unknown => (isAlias(node) ? node.resolve(document) : node);

  const [error] = [...document.errors, ...document.warnings];
  if (error) {
    const cause =
      CAUSES[error.code] ??
      quoteAdvice(plain.split('\n')[lineCounter.linePos(error.pos[0]).line - 1]) ??
      (holdsSecrets ? error.code.toLowerCase().replaceAll('_', ' ') : error.message);
    // After an empty value, a repeated key is reported where that value ends.
    const gap = error.code === 'DUPLICATE_KEY' ? /^(\s|#.*)*/.exec(plain.slice(error.pos[0]))?.[0] : '';
    throw new SettingsError(`${line(error.pos[0] + (gap?.length ?? 0))}: not valid YAML: ${cause}.`);
  }
  // An alias inside its own anchor is nested without end.
  visit(document, {
    Alias(_, alias, parents) {
      if (!parents.some((parent) => isNode(parent) && !isAlias(parent) && parent.anchor === alias.source)) return;
      throw new SettingsError(`${at(alias)}: *${alias.source} stands inside its own anchor. Write the value out.`);
    },
  });

  return {
    document,
    at,
    find(path) {
      let node: unknown = document.contents;
      let mark = node;
      for (const step of path) {
        const pair = isMap(node) ? node.items.find(({ key }) => String(key) === step) : undefined;
        const child = isSeq(node) ? node.items[Number(step)] : pair?.value;
        mark = pair?.key ?? child ?? mark;
        node = resolved(child);
      }
      return { node, place: at(mark) };
    },
    written(node) {
      const scalar = resolved(node);
      return isScalar(scalar) && scalar.value !== null ? (scalar.source ?? String(scalar.value)).trim() : undefined;
    },
  };
}

/** For a line whose value starts with YAML's own syntax, as a cron schedule, an IPv6 address or a pattern may. */
function quoteAdvice(line = ''): string | undefined {
  const [, start] = /^\s*(?:- +|[\w.-]+: +)([*@%`]|\[(?=[^\]]*\][^\s,\]]))/.exec(line) ?? [];
  return start && `a value that starts with "${start}" needs quotes. Put it between single quotes`;
}

/** The keys that lead to what ajv complains of. */
export function errorPath({ instancePath }: ErrorObject): string[] {
  const steps = instancePath.split('/').slice(1);
  return steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** Refuses YAML that would take the parser long, or overflow its stack, at the first token past a limit. */
function checkLimits(file: string, text: string): void {
  const { levels, values } = CONFIG_LIMITS;
  const parser = new Parser();
  let count = 0;
  const refuse = (what: string): never => {
    const line = text.slice(0, parser.offset).split('\n').length;
    throw new SettingsError(`${file}:${line}: ${what}, which no settings need. Is this the right file?`);
  };
  for (const token of new Lexer().lex(text)) {
    Array.from(parser.next(token));
    if (parser.stack.filter(CST.isCollection).length > levels) refuse(`nested deeper than ${levels} levels`);
    if (VALUE_TOKEN.test(CST.tokenType(token) ?? '') && ++count > values) refuse(`more than ${values} keys and values`);
  }
}
