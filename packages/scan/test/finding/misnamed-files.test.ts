import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { ComponentScanner } from 'haricot';
import { component, tempApp } from '../../../../test-support/apps';

afterEach(() => jest.restoreAllMocks());

// Other systems refuse such names.
(process.platform === 'linux' ? test : test.skip)(
  'a scan names what is not UTF-8, and takes the rest',
  () => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
    const app = tempApp({ 'a.ts': component('A') });
    const latin1 = (name: string) =>
      Buffer.concat([Buffer.from(`${app.folder}/`), Buffer.from(name, 'latin1')]);
    mkdirSync(latin1('café'));
    for (const name of ['bé.ts', 'é.png']) writeFileSync(latin1(name), component('B'));
    symlinkSync(latin1('bé.ts'), app.path('link.ts'));

    const { components, skipped } = new ComponentScanner().scan(app.folder);
    expect(components.map(({ name }) => name)).toEqual(['A']);
    expect(skipped).toEqual(
      ['b\uFFFD.ts', 'caf\uFFFD', 'link.ts'].map((name) => ({
        file: app.path(name),
        reason: 'its name is not UTF-8',
      })),
    );
    expect(warn).toHaveBeenCalledTimes(2);
  },
);
