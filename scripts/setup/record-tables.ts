import type { Definition, Schema } from 'ts-json-schema-generator';
import { code, markdownTable } from './markdown.js';
import { memberComments } from './type-schema.js';

const EVENTS = 'agent/analysis/event.ts';
/** A longer list of values or keys is left to the schema. */
const MOST_LISTED = 12;

/** The manual's tables of the record schema. */
export function recordTables(schema: Schema) {
  const comments = { ...memberComments(EVENTS, 'DriveEvents'), ...memberComments(EVENTS, 'HostEvents') };
  const events = new Map(
    (schema.allOf as Definition[]).map((rule) => {
      const { event } = (rule.if as Definition).properties as { event: Definition };
      return [String(event.const), rule.then as Definition];
    }),
  );

  /** A field's own description wins over that of its type. */
  const resolve = (field: Definition): Definition => ({
    ...(field.$ref && (schema.definitions?.[field.$ref.replace('#/definitions/', '')] as Definition)),
    ...field,
  });
  const fieldsOf = ({ properties = {} }: Definition = {}): [string, Definition][] =>
    Object.entries(properties as Record<string, Definition>)
      .filter(([name]) => name !== 'drive')
      .map(([name, field]) => [name, resolve(field)]);
  const fieldTable = (parent?: Definition): string =>
    markdownTable(
      ['Field', 'Holds', 'Meaning'],
      fieldsOf(parent).map(([name, field]) => [
        code(name),
        holds(field),
        field.description?.replace(/\s+/g, ' ') ?? '',
      ]),
    );
  const eventRows = [...events].map(([name, event]) => {
    const fields = fieldsOf(event).map(([key, field]) => code(key) + (valuesOf(field) && ` (${valuesOf(field)})`));
    const own = { reading: '[Below](#a-reading)', daily: '[The daily record](daily.md)' }[name];
    return [code(name), comments[name] ?? '', own ?? fields.join(', ')];
  });

  return {
    common: fieldTable(schema),
    drive: fieldTable(resolve({ $ref: 'DriveInfo' })),
    events: markdownTable(['Event', 'When', 'Further fields'], eventRows),
    reading: fieldTable(events.get('reading')),
    link: fieldTable(resolve({ $ref: 'Link' })),
    daily: fieldTable(events.get('daily')),
  };
}

function holds(field: Definition): string {
  return valuesOf(field) || listed(Object.keys(field.properties ?? {}), '{ ', ' }') || String(field.type);
}

function valuesOf(field: Definition): string {
  return listed((field.enum ?? ('const' in field ? [field.const] : [])).map(String));
}

function listed(words: string[], before = '', after = ''): string {
  return words.length > 0 && words.length <= MOST_LISTED ? before + words.map(code).join(', ') + after : '';
}
