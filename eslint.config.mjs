import { join } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { folderOrder } from './scripts/folder-order.mjs';

/** Imports flow one way: core-io ← scan, types ← environment ← context ← xml, cli. */
function mayImport(name, allowed) {
  const others = allowed.map((entry) => `(?!${entry}(/internal|/stamping/.+)?$)`).join('');
  const patterns = [
    {
      regex: `^${others}(@haricot/|haricot($|/))`,
      message: `${name} may import: ${allowed.join(', ') || 'no sibling'}.`,
    },
    {
      regex: '^\\..*/(core-io|scan|types|environment|context|xml|cli)/src',
      message: 'Import a sibling by its package name.',
    },
  ];
  return { files: [`packages/${name}/src/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

/** A folder may import only those before it. A nested folder has its own place, and `.` is `src` itself. */
function foldersOf(name, order) {
  const root = join(import.meta.dirname, 'packages', name, 'src');
  return {
    files: [`packages/${name}/src/**`],
    rules: { 'haricot/folder-order': ['error', { root, order }] },
  };
}

export default defineConfig(
  { ignores: ['**/dist', '**/released-stamps/lib'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.jest } },
    // Dependencies load on first use, and a synchronous API can only do that with require().
    rules: {
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['packages/*/src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // A stack trace is cut at a method by naming it, unbound.
      '@typescript-eslint/unbound-method': 'off',
    },
  },
  {
    // A decorated class is used by being declared: a scan finds it.
    files: ['**/test/**', 'e2e/**', 'examples/**'],
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { varsIgnorePattern: '^[A-Z][a-z]', argsIgnorePattern: '^_' },
      ],
    },
  },
  mayImport('core-io', []),
  mayImport('scan', ['@haricot/core-io']),
  mayImport('types', ['@haricot/core-io']),
  mayImport('environment', ['@haricot/core-io', '@haricot/scan']),
  mayImport('context', ['@haricot/core-io', '@haricot/scan', '@haricot/types', '@haricot/environment']),
  mayImport('xml', ['@haricot/core-io', '@haricot/scan', '@haricot/environment', '@haricot/context']),
  mayImport('cli', ['haricot', '@haricot/core-io', '@haricot/scan', '@haricot/types']),
  { plugins: { haricot: { rules: { 'folder-order': folderOrder } } } },
  foldersOf('core-io', [
    'support',
    'paths',
    'files',
    'archives',
    'resources',
    'remote',
    'classpath',
    'loading',
    '.',
  ]),
  foldersOf('scan', ['annotations', 'unpacking', 'finding', 'loading', '.']),
  foldersOf('environment', ['settings', 'formats', 'sources', 'binding', 'messages', '.']),
  foldersOf('context', [
    'support',
    'definitions',
    'decorators',
    'reflection',
    'typed',
    'reading',
    'plan',
    'diagnostics',
    'engine',
    'container',
    'contexts',
    '.',
  ]),
  foldersOf('types', ['facts', 'outlines', 'modules', 'names', 'meanings', 'reading', '.', 'stamping']),
  foldersOf('cli', ['support', 'app', 'graph', 'commands', 'plugin', '.']),
);
