import { relative } from 'node:path';
import { ComponentScanner, filter, type ScanOptions } from 'haricot';
import { component, IMPORTS, tempApp, THROWS } from '../../../../test-support/apps';
import { thrownBy } from '../../../../test-support/errors';

const namesOf = ({ components }) => components.map((type) => type.name);

function scanFolder(files: Record<string, string>, options?: ScanOptions) {
  const app = tempApp(files);
  const result = new ComponentScanner(undefined, options).scan(app.folder);
  const skipped = Object.fromEntries(
    result.skipped.map(({ file, reason }) => [relative(app.folder, file), reason]),
  );
  return { ...app, ...result, names: namesOf(result), skipped };
}

describe('filters', () => {
  const app = () =>
    tempApp({
      'base.ts': `${IMPORTS}export abstract class Base {}\nexport const Tag = h.createAnnotation('Tag');`,
      'in/a.ts': `${IMPORTS}import { Base, Tag } from '../base';
        export { Base };
        @h.Component export class Plain {}
        @h.Service export class Sub extends Base {}
        @Tag export class Tagged {}
        export class Bare extends Base {}`,
      'in/legacy/old.ts': component('Old'),
    });

  test.each<[string, (base) => ScanOptions, string[]]>([
    ['an annotation includes', ({ Tag }) => ({ includeFilters: [Tag] }), ['Plain', 'Sub', 'Tagged', 'Old']],
    [
      'a base class includes',
      ({ Base }) => ({ includeFilters: [Base], useDefaultFilters: false }),
      ['Sub', 'Bare'],
    ],
    ['a pattern includes', () => ({ includeFilters: ['legacy/**'], useDefaultFilters: false }), ['Old']],
    ['a stereotype excludes', () => ({ excludeFilters: [require('haricot').Service] }), ['Plain', 'Old']],
    ['a base class excludes', ({ Base }) => ({ excludeFilters: [Base] }), ['Plain', 'Old']],
    [
      'a predicate excludes',
      () => ({ excludeFilters: [filter((type, file) => type.name === 'Sub' || file.endsWith('old.ts'))] }),
      ['Plain'],
    ],
    [
      'an exclude beats an include',
      ({ Tag }) => ({ includeFilters: [Tag], excludeFilters: [Tag, '**/legacy/*'] }),
      ['Plain', 'Sub'],
    ],
  ])('%s', (_name, optionsOf, expected) => {
    const { load, path } = app();
    expect(namesOf(new ComponentScanner(undefined, optionsOf(load('base.ts'))).scan(path('in')))).toEqual(
      expected,
    );
  });

  test('a file that a pattern excludes is not run', () => {
    const { skipped } = scanFolder(
      { 'old/a.ts': component('A') + THROWS },
      { excludeFilters: ['**/old/**'] },
    );
    expect(skipped).toEqual({ 'old/a.ts': 'the exclude filter "**/old/**" matches it' });
  });

  test('a bare predicate is refused', () => {
    expect(thrownBy(() => scanFolder({}, { excludeFilters: [(() => true) as never] })).message).toMatch(
      /Entry 1 of excludeFilters.*filter\(predicate\)/,
    );
  });
});
