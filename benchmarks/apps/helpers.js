// The classes that make or process other beans. Haricot and the hand-written wiring share their code.
const { compilerHelpers } = require('./source');

const factoryOf = ({ name, key, needs }) =>
  `${key}(${needs.map((need) => need.key)}) { return new ${name}(${needs.map((need) => need.key)}); }`;

const beanDecorators = ({ name, key, needs }) => `__decorate([library_1.Bean, library_1.Scope('prototype'),
  __metadata('design:paramtypes', [${needs.map((need) => need.name)}]), __metadata('design:returntype', ${name})
], Factories.prototype, '${key}', null);`;

/** A module that exports `Factories` and `Processor`, each only if some bean needs it. */
function helpersSource(beans, { isDecorated }) {
  const made = beans.filter(({ hasFactory }) => hasFactory);
  const lines = [`'use strict';`];
  if (isDecorated) lines.push(compilerHelpers(), `const library_1 = require('haricot');`);
  if (made.length > 0) {
    lines.push(`const { ${beans.map(({ name }) => name)} } = require('./index.js');`);
    lines.push(`class Factories { ${made.map(factoryOf).join('\n')} }`, 'exports.Factories = Factories;');
    if (isDecorated)
      lines.push(...made.map(beanDecorators), '__decorate([library_1.Configuration], Factories);');
  }
  if (beans.some(({ isProcessed }) => isProcessed)) {
    lines.push(`exports.Processor = class Processor {
      postProcessAfterInitialization(bean) { bean.isReady = true; return bean; }
    };`);
  }
  return lines.join('\n');
}

module.exports = { helpersSource };
