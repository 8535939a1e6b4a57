// Reads what the statements of a module import and export.
import type * as t from '@babel/types';
import { nameOf, namesOf } from './nodes';
import type { NameReference } from './outline';

/** Gives each local name of an import, with what it stands for. */
export function importsOf(
  node: t.ImportDeclaration | t.TSImportEqualsDeclaration,
): [string, NameReference][] {
  if (node.type === 'TSImportEqualsDeclaration') {
    const target = node.moduleReference;
    const from = target.type === 'TSExternalModuleReference' ? target.expression.value : undefined;
    return [[node.id.name, { from, names: namesOf(target) ?? [] }]];
  }
  return node.specifiers.map((each) => {
    const isNamed = each.type === 'ImportSpecifier';
    const names = isNamed
      ? [nameOf(each.imported)]
      : each.type === 'ImportDefaultSpecifier'
        ? ['default']
        : [];
    const isTypeOnly = node.importKind === 'type' || (isNamed && each.importKind === 'type') || undefined;
    return [each.local.name, { from: node.source.value, names, isTypeOnly }];
  });
}

/** Gives each name in a list of exports, with what it stands for. */
export function exportsOf(node: t.ExportNamedDeclaration): [string, NameReference][] {
  return node.specifiers.map((each) => {
    const isNamed = each.type === 'ExportSpecifier';
    const isTypeOnly = node.exportKind === 'type' || (isNamed && each.exportKind === 'type') || undefined;
    const names = isNamed ? [nameOf(each.local)] : [];
    return [nameOf(each.exported), { from: node.source?.value, names, isTypeOnly }];
  });
}

export function listsExports(node: t.Node): boolean {
  if (node.type === 'ExportNamedDeclaration') return !node.declaration;
  if (node.type === 'ExportDefaultDeclaration') return namesOf(node.declaration) !== undefined;
  return node.type === 'ExportAllDeclaration' || node.type === 'TSExportAssignment';
}

export const makesModule = (node: t.Node): boolean =>
  node.type === 'TSImportEqualsDeclaration'
    ? node.isExport || node.moduleReference.type === 'TSExternalModuleReference'
    : /^(Import|Export|TSExport)/.test(node.type);
