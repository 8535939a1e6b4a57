import { AnnotationContext } from 'haricot';
import { component, tempApp } from '../../../../test-support/apps';

describe('given modules', () => {
  /** As in a bundle: all classes are declared in one file, and only the keys tell where they were. */
  function bundled(scan: string) {
    const { modules, Config } = tempApp({
      'bundle.ts': `${component('A')}\n@h.Component class B {}\n@h.ComponentScan(${scan}) export class Config {}
        export const modules = { './src/config.ts': { Config }, './src/a/a.ts': { A }, './src/b/b.ts': { B } };`,
    }).load('bundle.ts');
    return new AnnotationContext(Config, { modules }).getBeanDefinitionNames().slice(1);
  }

  test('base packages and base package classes narrow them', () => {
    expect(['', "'./b'", '{ basePackageClasses: [A] }'].map(bundled)).toEqual([['a', 'b'], ['b'], ['a']]);
  });

  test('a package with no component has no module, and is no error', () => {
    expect(bundled("'./empty'")).toEqual([]);
  });
});
