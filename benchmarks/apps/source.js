// Writes classes as tsc emits them for ES2022 and CommonJS, with experimentalDecorators and
// emitDecoratorMetadata. Running tsc itself on 100,000 classes would take longer than the benchmarks.

const HOOKS = {
  init: ({ needs }) => `async init() {
        const needsWereReady = ${needs.map(({ key }) => `this.${key}.isReady`).join(' && ') || 'true'};
        await new Promise((resolve) => setTimeout(resolve, 20));
        this.isReady = needsWereReady;
    }`,
  prepare: () => `prepare() {
        this.isReady = true;
    }`,
  connect: () => `async connect() {
        this.isReady = true;
    }`,
  release: () => `release() {
        this.releasedAs = support_1.counters.released++;
    }`,
};

const SUPPORT = `"use strict";
exports.Base = class Base {};
exports.counters = { released: 0 };
`;

let helpers;
/** The text of `__decorate` and `__metadata`, from the compiler. */
function compilerHelpers() {
  const compilerOptions = { target: 'es2022', experimentalDecorators: true, emitDecoratorMetadata: true };
  helpers ??= require('typescript')
    .transpileModule('@a class A { constructor(b: string) {} }', { compilerOptions })
    .outputText.match(/var __decorate[^]*(?=\nlet A)/)[0];
  return helpers;
}

/** A decorator of the contender's library: bare, or called with `args`. */
const use = (name, args) => (args === undefined ? `library_1.${name}` : `(0, library_1.${name})(${args})`);
const metadata = (key, value) => `__metadata("design:${key}", ${value})`;
const decorate = (list, target) => `__decorate([\n    ${list.join(',\n    ')}\n], ${target});`;

function classSource(bean, contender, refer) {
  const { name, hook, hasBase, needsName } = bean;
  const fields = needsName ? [needsName] : bean.needs.map(({ key }) => key);
  const assignments = [...(hasBase ? ['super();'] : []), ...fields.map((key) => `this.${key} = ${key};`)];
  const members = [
    ...fields.map((key) => `${key};`),
    ...(contender.statics?.(bean) ?? []),
    `constructor(${fields.join(', ')}) {\n        ${assignments.join('\n        ')}\n    }`,
    ...(hook ? [HOOKS[hook](bean)] : []),
  ];
  const declaration = `class ${name}${hasBase ? ' extends support_1.Base' : ''} {\n    ${members.join('\n    ')}\n}`;
  const exported = `exports.${name} = ${name};`;
  if (!bean.scope || bean.isBare || !contender.decorators) return [declaration, exported];

  const onHook = contender.hooks?.[hook] && [
    contender.hooks[hook](use),
    metadata('type', 'Function'),
    metadata('paramtypes', '[]'),
    metadata('returntype', HOOKS[hook](bean).startsWith('async') ? 'Promise' : 'void 0'),
  ];
  const types = needsName ? 'Object' : bean.needs.map(refer).join(', ');
  const onClass = [...contender.decorators(bean, use), metadata('paramtypes', `[${types}]`)];
  return [
    `let ${name} = ${declaration};`,
    exported,
    ...(onHook ? [decorate(onHook, `${name}.prototype, "${hook}", null`)] : []),
    `exports.${name} = ${name} = ${decorate(onClass, name)}`,
  ];
}

/** One module. `importOf(bean)` gives `{ alias, path }` for a bean of another module. */
function moduleSource(beans, contender, importOf) {
  const imports = new Map();
  if (contender.decorators) imports.set('library_1', contender.packages.at(-1));
  if (beans.some(({ hasBase, hook }) => hasBase || hook)) imports.set('support_1', '../../support.js');
  const refer = (need) => {
    if (beans.includes(need)) return need.name;
    const { alias, path } = importOf(need);
    imports.set(alias, path);
    return `${alias}.${need.name}`;
  };
  const classes = beans.flatMap((bean) => classSource(bean, contender, refer));
  const exports = beans.map(({ name }) => `exports.${name} = `).reverse();
  const lines = ['"use strict";'];
  if (contender.decorators) lines.push(compilerHelpers());
  lines.push('Object.defineProperty(exports, "__esModule", { value: true });');
  for (let i = 0; i < exports.length; i += 50) lines.push(`${exports.slice(i, i + 50).join('')}void 0;`);
  for (const [alias, path] of imports) lines.push(`const ${alias} = require("${path}");`);
  return [...lines, ...classes, ''].join('\n');
}

/** A module that exports `decorate(type, needs)`, which gives a bare class the decorators of `bean`. */
function decoratorSource(bean, contender) {
  if (!contender.decorators) return 'exports.decorate = () => {};';
  const onClass = [...contender.decorators(bean, use), metadata('paramtypes', 'needs')];
  return `"use strict";
${compilerHelpers()}
const library_1 = require("${contender.packages.at(-1)}");
exports.decorate = (type, needs) => ${decorate(onClass, 'type')}
`;
}

/** A module with no class and no decorator, which a scan has no need to run. */
const plainSource = (n) => `"use strict";
Object.defineProperty(exports, "__esModule", { value: true });
exports.prices${n} = void 0;
exports.prices${n} = {
    total(lines) {
        return lines.reduce((sum, line) => sum + line.price * line.count, ${n});
    },
    format(amount, currency) {
        return \`\${amount.toFixed(2)} \${currency}\`;
    },
};
`;

module.exports = { SUPPORT, compilerHelpers, decoratorSource, moduleSource, plainSource };
