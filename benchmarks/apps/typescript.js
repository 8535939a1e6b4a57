// A TypeScript project whose classes inject interfaces: by their `types`, or by `tokens`.
// Each class has a file, and each folder of 50 has one more for their interfaces.
// In a generic project, they all implement `Store`, and differ in its type argument.

const CLASSES_PER_AREA = 50;

const areaOf = ({ index }) => `area${Math.floor(index / CLASSES_PER_AREA)}`;
const interfaceOf = ({ index }) => `Service${index}`;
const contractOf = (bean, isGeneric) => (isGeneric ? `Store<${interfaceOf(bean)}>` : interfaceOf(bean));
const tokenOf = ({ index }) => `SERVICE_${index}`;

const STORE = 'export interface Store<T> {\n  last?: T;\n  total(prices: number[]): number;\n}\n';
const IMPORT_STORE = "import type { Store } from '../store';";

function contractsSource(beans, { hasTokens, isGeneric }) {
  const contracts = beans.flatMap((bean) => [
    `export interface ${interfaceOf(bean)} {\n  total(prices: number[]): number;\n}`,
    ...(hasTokens
      ? [
          `export const ${tokenOf(bean)} = new InjectionToken<${contractOf(bean, isGeneric)}>('${interfaceOf(bean)}');`,
        ]
      : []),
  ]);
  const imports = ["import { InjectionToken } from 'haricot';", ...(isGeneric ? [IMPORT_STORE] : [])];
  return [...(hasTokens ? imports : []), ...contracts, ''].join('\n');
}

function classSource(bean, { hasTokens, isGeneric }) {
  const imports = [bean, ...bean.needs].map((each) => {
    const names = [`type ${interfaceOf(each)}`, ...(hasTokens ? [tokenOf(each)] : [])];
    return `import { ${names.join(', ')} } from '../${areaOf(each)}/contracts';`;
  });
  if (isGeneric) imports.push(IMPORT_STORE);
  const options = `({ provides: [${tokenOf(bean)}], inject: [${bean.needs.map(tokenOf).join(', ')}] })`;
  return `import { Component } from 'haricot';
${imports.join('\n')}

@Component${hasTokens ? options : ''}
export class ${bean.name} implements ${contractOf(bean, isGeneric)} {
  constructor(${bean.needs.map((need, i) => `readonly need${i}: ${contractOf(need, isGeneric)}`).join(', ')}) {}

  total(prices: number[]): number {
    return prices.reduce((sum, price) => sum + price, ${bean.index});
  }
}
`;
}

function configSource({ hasTokens, isListed }) {
  const decorators = [
    'Configuration',
    ...(isListed ? [] : ['ComponentScan']),
    ...(hasTokens ? [] : ['EnableTypeInjection']),
  ];
  return `import { ${decorators.join(', ')} } from 'haricot';

${decorators.map((name) => `@${name}`).join('\n')}
export class Config {}
`;
}

/** It prints each bean's class, and the numbers of the very beans that it holds. */
const mainSource = (size) => `import { AnnotationContext } from 'haricot';
import { Config } from './app/config';

const context = new AnnotationContext([Config]);
const beans = Array.from({ length: ${size} }, (_, i) => context.getBean(\`bean\${i}\`) as object);
const numbers = new Map(beans.map((bean, i) => [bean, i]));
const wiring = beans.map((bean) => [bean.constructor.name, ...Object.values(bean).map((held) => numbers.get(held))]);
console.log(JSON.stringify(wiring));
`;

/** It starts 301 contexts, and prints for each its milliseconds and its wiring, and then how many beans there were in all. */
function repeatingSource(beans, { isListed }) {
  const listed = isListed ? beans : [];
  return `import { AnnotationContext } from 'haricot';
import { Config } from './app/config';
${listed.map((bean) => `import { ${bean.name} } from './app/${areaOf(bean)}/${bean.key}';`).join('\n')}

const instances = new Set<object>();
const starts = Array.from({ length: 301 }, () => {
  const before = performance.now();
  const context = new AnnotationContext([Config, ${listed.map(({ name }) => name).join(', ')}]);
  const beans = Array.from({ length: ${beans.length} }, (_, i) => context.getBean(\`bean\${i}\`) as object);
  const time = performance.now() - before;
  for (const bean of beans) instances.add(bean);
  const wiring = beans.map((bean) => [bean.constructor.name, ...Object.values(bean).map((held) => beans.indexOf(held))]);
  void context.close();
  return { time, wiring: JSON.stringify(wiring) };
});
console.log(JSON.stringify({ starts, instances: instances.size }));
`;
}

/** What a soundly wired app prints. */
const wiringOf = (beans) =>
  JSON.stringify(beans.map(({ name, needs }) => [name, ...needs.map(({ index }) => index)]));

/** Legacy decorators with no metadata compile to the least code, so that little else hides the cost of types. */
const TSCONFIG = {
  compilerOptions: {
    target: 'es2022',
    lib: ['es2022'],
    module: 'node16',
    types: ['node'],
    strict: true,
    skipLibCheck: true,
    experimentalDecorators: true,
    rootDir: 'src',
    outDir: 'out',
  },
  include: ['src'],
};

/** The `traits` are `isGeneric`, `isListed` for classes that no scan finds, and `repeats` for many contexts. */
function projectFiles(beans, style, traits) {
  const project = { hasTokens: style === 'tokens', ...traits };
  const files = {
    'package.json': JSON.stringify({ name: 'shop', private: true }),
    'tsconfig.json': JSON.stringify(TSCONFIG),
    'src/main.ts': project.repeats ? repeatingSource(beans, project) : mainSource(beans.length),
    'src/app/config.ts': configSource(project),
    ...(project.isGeneric && { 'src/app/store.ts': STORE }),
  };
  for (let first = 0; first < beans.length; first += CLASSES_PER_AREA) {
    const own = beans.slice(first, first + CLASSES_PER_AREA);
    const folder = `src/app/${areaOf(own[0])}`;
    files[`${folder}/contracts.ts`] = contractsSource(own, project);
    for (const bean of own) files[`${folder}/${bean.key}.ts`] = classSource(bean, project);
  }
  return files;
}

module.exports = { projectFiles, wiringOf };
