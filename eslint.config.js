import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import { hostRules } from './eslint.host-rules.js';

export default defineConfig(
  { ignores: ['dist', 'data', 'reference', '**/target'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    // Node's globals are too many to list, and the compiler finds unknown names in the source.
    rules: { 'no-undef': 'off', '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      // A statement has one effect.
      curly: 'error',
      'no-nested-ternary': 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-restricted-syntax': [
        'error',
        {
          selector: ':not(ExpressionStatement, ForStatement) > :matches(AssignmentExpression, UpdateExpression)',
          message: 'Give an assignment a statement of its own.',
        },
      ],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/dashboard/**'],
    plugins: { hosts: { rules: hostRules } },
    rules: {
      'hosts/no-typeorm-1-member': 'error',
      'hosts/no-plain-table-name': 'error',
      'hosts/no-built-in-instanceof': 'error',
    },
  },
  // A migration's runner replaces the plain names.
  { files: ['src/repository/migrations/*'], rules: { 'hosts/no-plain-table-name': 'off' } },
);
