import { IMPORTS, tempApp } from '../../../../../test-support/apps';
import { writeFiles } from '../../../../../test-support/files';
import {
  declaredScopeOf,
  dependsOnOf,
  factoryProcessorParametersOf,
  isParameter,
  makesMany,
  nameOf,
  takesPublisher,
  type App,
  type BeanSpec,
  type Need,
} from './app';
import type { Behaviour, Classes } from './bean-class';

// The apps share a package, so that Haricot's own declarations are parsed once. It lists no files,
// or each start would search all the earlier apps for global declarations.
const project = tempApp({
  'tsconfig.json': JSON.stringify({
    files: [],
    compilerOptions: { paths: { haricot: [require.resolve('haricot')] } },
  }),
});
let appCount = 0;

/** Writes an app as a TypeScript file whose injection points have no key, and loads it. */
export function typedClasses(app: App, behaviour: Behaviour): Classes {
  const folder = `app${++appCount}`;
  const load = (file: string) => project.load(`${folder}/${file}`);
  const names = app.beans.map((_, index) => `Base${index}`);
  // To the app, the model is a JavaScript library with a declaration file.
  writeFiles(project.path(folder), {
    'app.ts': sourceOf(app),
    'model.js': '',
    'model.d.ts': names.map((name) => `export declare class ${name} {}`).join('\n'),
  });
  const model = Object.assign(load('model.js'), behaviour);
  names.forEach((name, index) => {
    model[name] = Object.defineProperty(behaviour.bases[index], 'name', { value: name });
  });
  const exported = load('app.ts');
  return {
    beans: app.beans.map(({ madeBy }, index) => ({
      type: exported[`Bean${index}`],
      result: exported[`Result${index}`],
      component: exported[`${madeBy === 'constructor' ? 'Bean' : 'Maker'}${index}`],
    })),
    factoryProcessor: exported.FactoryProcessor,
    configuration: exported.Config,
  };
}

export function sourceOf(app: App): string {
  // The metadata of a point names its class, so the classes that points name come first.
  const beans = [...app.beans.entries()].sort(([, a], [, b]) => +isPlain(b) - +isPlain(a));
  return [
    `${IMPORTS}import * as model from './model';`,
    '@h.EnableTypeInjection export class Config {}',
    'export interface Source<T> {}',
    ...beans.flatMap(([index, spec]) => declarationsOf(app, spec, index)),
    app.factoryProcessor &&
      `@h.Component export class FactoryProcessor {
  constructor(${parametersOf(app, factoryProcessorParametersOf(app), 0)}) { model.keep([...arguments]); }
  postProcessBeanFactory(factory: unknown) { return model.postProcess(factory); }
}`,
  ]
    .filter(Boolean)
    .join('\n');
}

/** A definition's class has no decorator, so points ask for it by that class. */
const isPlain = ({ madeBy }: BeanSpec) => madeBy === 'definition';

function declarationsOf(app: App, spec: BeanSpec, index: number): string[] {
  const parameters = [
    ...parametersOf(app, spec.needs.filter(isParameter), index),
    ...(takesPublisher(spec) ? ['publisher: h.ApplicationEventPublisher'] : []),
  ].join(', ');
  const dependsOn = dependsOnOf(spec).map((name) => `@h.DependsOn('${name}')`);
  const traits = [`@h.Scope('${declaredScopeOf(spec)}') @h.Lazy(${spec.isLazy})`, ...dependsOn].join(' ');
  const component = `@h.Component('${nameOf(index)}') ${traits}`;
  const fields = (isWanted: (need: Need) => boolean) =>
    spec.needs
      .flatMap((need, place) => {
        if (isPlain(spec) || !isWanted(need)) return [];
        const decorators = need.by === 'lazy' ? '@h.Autowired @h.Lazy' : '@h.Autowired';
        return `\n  ${decorators} need${place}: ${typeOf(app, need, index + place)};`;
      })
      .join('');
  const ownFields = fields((need) => need.by === 'lazy' || need.by === 'field');
  const bean = `export class Bean${index} extends model.Base${index}`;
  const service = `${bean} implements Service${index}`;
  const returned = spec.waits ? `Promise<Bean${index}>` : `Bean${index}`;

  const declarations = {
    constructor: `${component} ${service} {${ownFields}
  constructor(${parameters}) { super(...arguments); }
}`,
    supplier: `@h.Component ${service} {${ownFields}}`,
    definition: `${bean} {}`,
    beanMethod: `${service} {${ownFields}}
@h.Configuration export class Maker${index} {
  @h.Bean('${nameOf(index)}') ${traits} make(${parameters}): ${returned} { return model.make(${index}, [...arguments]); }
}`,
    factoryBean: `${bean} {}
${component} export class Maker${index} extends h.FactoryBean<Service${index}> {
  static objectType = Bean${index};
  constructor(${parameters}) { super(); this.args = [...arguments]; }
  getObject() { return model.make(${index}, this.args); }
  isSingleton() { return ${!makesMany(spec)}; }
}`,
  };
  return [
    `export interface Item${index} {}`,
    `export interface Service${index} extends Source<Item${index}> {}`,
    declarations[spec.madeBy],
    `export class Result${index} extends Bean${index} {${fields(({ by }) => by === 'subclassField')}}`,
  ];
}

function parametersOf(app: App, needs: Need[], turn: number): string[] {
  return needs.map((need, place) => `argument${place}: ${typeOf(app, need, turn + place)}`);
}

/** Points take turns among the ways to write a type that only their target has. */
function typeOf(app: App, { target, by }: Need, turn: number): string {
  const spec = app.beans[target]!;
  const isGeneric = turn % 2 === 1;
  const service = isGeneric ? `Source<Item${target}>` : `Service${target}`;
  const type = isPlain(spec) ? `Bean${target}` : service;
  const member = by === 'provider' ? `h.Provider<${type}>` : type;
  return by !== 'lazy' && (turn + target) % 3 === 2 ? `${member}[]` : member;
}
