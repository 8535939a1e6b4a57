// A TypeScript project whose classes inject interfaces: by their `types`, or by `tokens`.
// Each class has a file, and each folder of 50 has one more for their interfaces.

const CLASSES_PER_AREA = 50;

const areaOf = ({ index }) => `area${Math.floor(index / CLASSES_PER_AREA)}`;
const interfaceOf = ({ index }) => `Service${index}`;
const tokenOf = ({ index }) => `SERVICE_${index}`;

function contractsSource(beans, hasTokens) {
  const contracts = beans.flatMap((bean) => [
    `export interface ${interfaceOf(bean)} {\n  total(prices: number[]): number;\n}`,
    ...(hasTokens
      ? [`export const ${tokenOf(bean)} = new InjectionToken<${interfaceOf(bean)}>('${interfaceOf(bean)}');`]
      : []),
  ]);
  return [...(hasTokens ? ["import { InjectionToken } from 'haricot';"] : []), ...contracts, ''].join('\n');
}

function classSource(bean, hasTokens) {
  const imports = [bean, ...bean.needs].map((each) => {
    const names = [`type ${interfaceOf(each)}`, ...(hasTokens ? [tokenOf(each)] : [])];
    return `import { ${names.join(', ')} } from '../${areaOf(each)}/contracts';`;
  });
  const options = `({ provides: [${tokenOf(bean)}], inject: [${bean.needs.map(tokenOf).join(', ')}] })`;
  return `import { Component } from 'haricot';
${imports.join('\n')}

@Component${hasTokens ? options : ''}
export class ${bean.name} implements ${interfaceOf(bean)} {
  constructor(${bean.needs.map((need, i) => `readonly need${i}: ${interfaceOf(need)}`).join(', ')}) {}

  total(prices: number[]): number {
    return prices.reduce((sum, price) => sum + price, ${bean.index});
  }
}
`;
}

function configSource(hasTokens) {
  const decorators = ['Configuration', 'ComponentScan', ...(hasTokens ? [] : ['EnableTypeInjection'])];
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

function projectFiles(beans, style) {
  const hasTokens = style === 'tokens';
  const files = {
    'package.json': JSON.stringify({ name: 'shop', private: true }),
    'tsconfig.json': JSON.stringify(TSCONFIG),
    'src/main.ts': mainSource(beans.length),
    'src/app/config.ts': configSource(hasTokens),
  };
  for (let first = 0; first < beans.length; first += CLASSES_PER_AREA) {
    const own = beans.slice(first, first + CLASSES_PER_AREA);
    const folder = `src/app/${areaOf(own[0])}`;
    files[`${folder}/contracts.ts`] = contractsSource(own, hasTokens);
    for (const bean of own) files[`${folder}/${bean.key}.ts`] = classSource(bean, hasTokens);
  }
  return files;
}

module.exports = { projectFiles, wiringOf };
