import { join } from 'node:path';
import fc from 'fast-check';
import { AntPathMatcher } from 'haricot/core-io';
import { withFolderEntries, writeZip } from '../../../../test-support/archives';
import { tempFolder } from '../../../../test-support/files';
import { resolverOf, selfNamed, texts } from '../support/helpers';

test('a random tree gives the same answers as a folder and as a zip, with caches on and off', () => {
  const folderName = fc.constantFrom('a', 'ab', 'a-b', '.h', 'ü #', '[x]');
  const path = fc.tuple(
    fc.array(folderName, { maxLength: 3 }),
    fc.constantFrom('a.js', 'b.txt', '.rc', '1+1%.js'),
  );
  const tree = fc.uniqueArray(
    path.map((parts) => parts.flat().join('/')),
    { maxLength: 20, size: 'max' },
  );
  const segment = fc.oneof(folderName, fc.constantFrom('*', '**', '**', 'a*', '?', '{a,ab}', '{a/ab,.h}'));
  const pattern = fc.tuple(
    fc.array(segment, { maxLength: 2 }),
    fc.constantFrom('*', '**', '*.js', 'a.js', '*.{js,txt}'),
  );
  const patterns = fc.array(
    pattern.map((parts) => parts.flat().join('/')),
    { minLength: 6 },
  );
  const matcher = new AntPathMatcher();
  fc.assert(
    fc.property(tree, patterns, fc.boolean(), (paths, patterns, hasFolderEntries) => {
      const files = selfNamed(paths);
      const folder = tempFolder(files);
      const zip = writeZip(join(tempFolder(), 'a.zip'), hasFolderEntries ? withFolderEntries(files) : files);
      for (const [root, url] of [
        [folder, `file:${folder}/`],
        [zip, `jar:file:${zip}!/`],
      ] as const) {
        for (const useCaches of [true, false]) {
          const resolver = resolverOf(root);
          resolver.setUseCaches(useCaches);
          for (const pattern of patterns) {
            const expected = paths.filter((path) => matcher.match(pattern, path)).sort();
            expect(texts(resolver.getResources(`classpath*:${pattern}`))).toEqual(expected);
            expect(texts(resolver.getResources(url + pattern))).toEqual(expected);
          }
        }
      }
    }),
    { seed: 3, numRuns: 40 },
  );
});
