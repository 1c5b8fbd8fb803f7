export type Schema = Record<string, unknown>;
export type Fields = Record<string, Schema>;

export const text: Schema = { type: 'string' };
export const flag: Schema = { type: 'boolean' };
export const number: Schema = { type: 'number' };
export const amount: Schema = { type: 'number', minimum: 0 };
export const time: Schema = { type: 'string', pattern: '^\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?Z$' };
export const oneOf = (...words: readonly string[]): Schema => ({ enum: words });
export const listOf = (items: Schema): Schema => ({ type: 'array', items });
export const mapOf = (value: Schema): Schema => ({ type: 'object', additionalProperties: value });
export const ref = (name: string): Schema => ({ $ref: `#/definitions/${name}` });
export const each = (keys: readonly string[], schema: Schema): Fields =>
  Object.fromEntries(keys.map((key) => [key, schema]));

/** Objects stay open, since a later release may add fields. */
export const object = (required: Fields, optional: Fields = {}): Schema => ({
  type: 'object',
  required: Object.keys(required),
  properties: { ...required, ...optional },
});

export const LEVELS = ['ok', 'watch', 'warning', 'critical'];
export const level = oneOf(...LEVELS, 'unknown');
export const state = oneOf('readable', 'standby', 'unreadable', 'unsupported', 'missing');
export const drive = ref('drive');
export const values = ref('values');
export const health = ref('health');
export const findings = listOf(ref('finding'));
export const directions = (schema: Schema): Fields => each(['read', 'write'], schema);

export const present = directions(
  object({ requests_per_second: amount }, each(['seconds', 'expected_seconds'], amount)),
);
export const slowDay = object({ minutes: amount, events: amount }, { ratio: amount, score: amount });
