// An ESLint rule. Given the order of a package's folders, it lets each import only those before it.
import { dirname, relative, resolve, sep } from 'node:path';

export const folderOrder = {
  meta: {
    type: 'problem',
    schema: [
      {
        type: 'object',
        properties: { root: { type: 'string' }, order: { type: 'array', uniqueItems: true } },
        required: ['root', 'order'],
      },
    ],
    messages: {
      unlisted: 'Give the folder "{{folder}}" a place in the order in eslint.config.mjs.',
      backwards: '"{{folder}}" may not import "{{target}}", which is not before it in eslint.config.mjs.',
    },
  },

  create(context) {
    const [{ root, order }] = context.options;
    const folderOf = (file) => relative(root, dirname(file)).replaceAll(sep, '/') || '.';
    const folder = folderOf(context.filename);
    if (!order.includes(folder)) {
      return { Program: (node) => context.report({ node, messageId: 'unlisted', data: { folder } }) };
    }
    const allowed = order.slice(0, order.indexOf(folder) + 1);

    function check(node) {
      if (!/^\.\.?(\/|$)/.test(node?.value)) return;
      // `..` and `../` mean the index file of that folder.
      const path = node.value.replace(/(^|\/)\.*$/, '$&/index');
      const target = folderOf(resolve(dirname(context.filename), path));
      if (!allowed.includes(target))
        context.report({ node, messageId: 'backwards', data: { folder, target } });
    }

    return {
      'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType': (
        node,
      ) => check(node.source),
      'CallExpression[callee.name="require"]': (node) => check(node.arguments[0]),
      TSExternalModuleReference: (node) => check(node.expression),
    };
  },
};
