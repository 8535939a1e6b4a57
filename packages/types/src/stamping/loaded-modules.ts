import type * as Babel from '@babel/parser';

export type Statement = ReturnType<typeof Babel.parse>['program']['body'][number];
export type Expression = Extract<Statement, { type: 'ExpressionStatement' }>['expression'];

/** How a file loads a module. A second import that stands at `offset` leaves the order of evaluation as it is. */
export type LoadedModule = { readonly by: 'require' } | { readonly by: 'import'; readonly offset: number };

/** The modules that JavaScript loads whenever it runs, by specifier. One that a function loads is not among them. */
export function loadedModules(code: string): Map<string, LoadedModule> {
  const { parse } = require('@babel/parser') as typeof Babel;
  const { program } = parse(code, {
    sourceType: 'unambiguous',
    errorRecovery: true,
    attachComment: false,
    plugins: ['jsx', 'decorators', 'decoratorAutoAccessors', 'deferredImportEvaluation'],
  });
  const loaded = new Map<string, LoadedModule>();
  for (const statement of program.body) {
    if ('source' in statement && statement.source) {
      const isPlain = !statement.attributes?.length && !('phase' in statement && statement.phase);
      if (isPlain) loaded.set(statement.source.value, { by: 'import', offset: statement.start! });
    } else if (statement.type === 'ExpressionStatement') {
      noteRequire(statement.expression);
    } else if (statement.type === 'VariableDeclaration') {
      for (const { init } of statement.declarations) if (init) noteRequire(init);
    }
  }
  return loaded;

  /** Notes a `require` call, even one inside a compiler's helper, as in `__importStar(require("pg"))`. */
  function noteRequire(call: Expression): void {
    if (call.type !== 'CallExpression') return;
    const [first] = call.arguments;
    if (first?.type === 'CallExpression') return noteRequire(first);
    if (
      call.callee.type === 'Identifier' &&
      call.callee.name === 'require' &&
      first?.type === 'StringLiteral'
    )
      loaded.set(first.value, { by: 'require' });
  }
}
