import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import {
  type Config,
  createFormatter,
  createParser,
  createProgram,
  DEFAULT_CONFIG,
  type Definition,
  LiteralType,
  type Schema,
  SchemaGenerator,
  type SubNodeParser,
  UnionType,
} from 'ts-json-schema-generator';
import ts from 'typescript';

const fromRoot = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

/** The JSON Schema of a type. Comments become descriptions, and tags such as `@minimum 0` become keywords. */
export function typeSchema(source: string, type: string, options: Config = {}): Schema {
  const config = { ...DEFAULT_CONFIG, path: fromRoot(source), skipTypeCheck: true, topRef: false, ...options };
  const program = createProgram({ ...config, tsconfig: fromRoot('tsconfig.json') });
  const parser = createParser(program, config, (chain) => chain.addNodeParser(tableKeys(program.getTypeChecker())));
  return new SchemaGenerator(program, parser, createFormatter(config), config).createSchema(type);
}

/** Objects stay open, since a later release may add fields. */
export function recordSchema(): Schema {
  const { $schema, properties, definitions } = typeSchema('agent/export/log/record.ts', 'RecordParts', {
    additionalProperties: true,
  });
  const { common, events } = properties as Record<string, Definition>;
  const allOf = Object.entries(events?.properties ?? {}).map(([event, then]) => ({
    if: { type: 'object' as const, required: ['event'], properties: { event: { const: event } } },
    then,
  }));
  return { $schema, title: 'A drivewatch record: one log line, or one pushed line', ...common, allOf, definitions };
}

/** The generator cannot follow a type that is derived from a table, but the compiler can. */
function tableKeys(checker: ts.TypeChecker): SubNodeParser {
  const words = (node: ts.Node): ts.StringLiteralType[] | undefined => {
    const type =
      ts.isTypeOperatorNode(node) || ts.isIndexedAccessTypeNode(node) ? checker.getTypeFromTypeNode(node) : undefined;
    return type?.isUnion() && type.types.every((one) => one.isStringLiteral()) ? type.types : undefined;
  };
  return {
    supportsNode: (node) => words(node) !== undefined,
    createType: (node) => new UnionType((words(node) ?? []).map(({ value }) => new LiteralType(value))),
  };
}

/** The doc comment on each member of an interface or an object constant. A schema loses those of a mapped type. */
export function memberComments(source: string, name: string): Record<string, string> {
  const file = ts.createSourceFile(source, readFileSync(fromRoot(source), 'utf8'), ts.ScriptTarget.Latest, true);
  const members = file.statements.flatMap((statement): readonly (ts.TypeElement | ts.ObjectLiteralElement)[] => {
    if (ts.isInterfaceDeclaration(statement)) return statement.name.text === name ? statement.members : [];
    const constants = ts.isVariableStatement(statement) ? [...statement.declarationList.declarations] : [];
    const value = constants.find((constant) => constant.name.getText() === name)?.initializer;
    return value && ts.isObjectLiteralExpression(value) ? value.properties : [];
  });
  if (members.length === 0) throw new Error(`${source} has no interface or object "${name}".`);
  return Object.fromEntries(
    members.map((member) => {
      const comment = ts.getJSDocCommentsAndTags(member).find(ts.isJSDoc)?.comment;
      return [member.name?.getText().replaceAll("'", ''), ts.getTextOfJSDocComment(comment) ?? ''];
    }),
  );
}
