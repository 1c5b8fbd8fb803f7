import { readFileSync } from 'node:fs';
import t from 'tap';
import { generatedFiles, ROOT } from '#scripts/setup/generated';

t.test('the schema, the sample config and the docs follow the settings table', async (t) => {
  for (const [path, text] of Object.entries(generatedFiles())) {
    t.equal(readFileSync(new URL(path, ROOT), 'utf8'), text, `${path} is as "npm run generate" writes it`);
  }
});
