import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import t from 'tap';

const ROOT = new URL('../', import.meta.url);
const FILES = readdirSync(new URL('docs/', ROOT), { recursive: true }).map((name) => `docs/${name}`);
const PAGES = ['README.md', ...FILES.filter((path) => path.endsWith('.md'))];

t.test('every relative link leads to a file, and to a heading where it names one', async (t) => {
  for (const page of PAGES) {
    const dead = links(page).filter(({ path, anchor }) => {
      if (!existsSync(new URL(path, ROOT))) return true;
      return anchor !== undefined && !anchors(path).includes(anchor);
    });
    t.same(dead, [], page);
  }
});

t.test('links lead from the README to every page and picture', async (t) => {
  const reached = new Set(['README.md']);
  for (const page of reached) if (PAGES.includes(page)) for (const { path } of links(page)) reached.add(path);
  const orphans = FILES.filter((path) => posix.extname(path) !== '' && !reached.has(path));
  t.same(orphans, []);
});

/** A page's relative links and pictures, with paths from the repository's root. */
function links(page) {
  const text = withoutCodeBlocks(page).replace(/`[^`\n]*`/g, '');
  return [...text.matchAll(/\]\((?![a-z]+:)([^\s)#]*)(?:#([^\s)]*))?[^)]*\)/g)].map(([, file, anchor]) => ({
    path: file === '' ? page : posix.join(posix.dirname(page), file),
    anchor,
  }));
}

/** The anchors that GitHub gives a page's headings. */
function anchors(page) {
  return [...withoutCodeBlocks(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function withoutCodeBlocks(page) {
  return readFileSync(new URL(page, ROOT), 'utf8').replace(/^ *```[\s\S]*?^ *```/gm, '');
}
