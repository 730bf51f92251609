import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const ROOMS = [
  'calibration',
  'devices',
  'files',
  'control',
  'reports',
  'networks',
  'fleet',
  'simulator',
  'client',
  'api',
  'worker',
];
const NO_DATABASE = {
  regex: '^(@nestjs/|typeorm|pg$|bullmq|ioredis|fastify)',
  message: 'This library knows no Nest and no database.',
};
const NO_IO = { regex: '^node:(?!util$)', message: 'The pure libraries do no I/O.' };

const SERVICES_ONLY = {
  group: ['\\#fleet'],
  importNamePattern: '^(Database|withData.*|sql|.*Transaction|.*Repository)$',
  message: 'A transport calls a service, which owns the transaction.',
};

/** Lets the code under `folder` import the named rooms, through their `#name` entry points only. */
function mayImport(folder, rooms, ...more) {
  const barred = ROOMS.filter((room) => !rooms.includes(room));
  const patterns = [
    {
      regex: `^#(${barred.join('|')})(/|$)`,
      message: 'Imports go apps -> fleet -> control -> devices -> calibration.',
    },
    { regex: '^(\\.\\./)+(.*/)?src/', message: 'Reach another room through its #name.' },
    ...more,
  ];
  return {
    files: [`${folder}/src/**/*.{ts,tsx}`],
    ignores: ['**/*.test.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default defineConfig(
  { ignores: ['**/dist', 'coverage', '.trimtab', '**/*.generated.ts'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ['**/*.mjs'], rules: { 'no-undef': 'off' } },
  { files: ['examples/codec/*.js'], languageOptions: { sourceType: 'script' } },
  {
    files: ['{apps,libs,examples}/*/src/**/*.{ts,tsx}'],
    ignores: ['**/*.test.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { eqeqeq: ['error', 'smart'] },
  },
  mayImport('libs/calibration', [], NO_DATABASE, NO_IO),
  mayImport('libs/devices', ['calibration'], NO_DATABASE, NO_IO),
  mayImport('libs/control', ['calibration', 'devices'], NO_DATABASE, NO_IO),
  mayImport('libs/reports', ['calibration', 'devices', 'control'], NO_DATABASE, NO_IO),
  mayImport('libs/files', ['calibration', 'devices'], NO_DATABASE),
  mayImport('libs/networks', ['calibration', 'devices'], NO_DATABASE),
  mayImport('libs/fleet', ['calibration', 'devices', 'control', 'reports', 'networks']),
  // The simulator decodes registers by itself: sharing the encoder would hide a wrong sign.
  mayImport('libs/simulator', []),
  mayImport('libs/client', []),
  mayImport('apps/console', ['client']),
  { files: ['apps/console/src/**/*.{ts,tsx}'], extends: [reactHooks.configs.flat.recommended] },
  mayImport(
    'apps/api',
    ['calibration', 'devices', 'files', 'control', 'reports', 'networks', 'fleet'],
    SERVICES_ONLY,
  ),
  mayImport('apps/worker', ['calibration', 'devices', 'control', 'networks', 'fleet']),
  mayImport('apps/cli', ROOMS),
  mayImport('examples/*', ['client', 'simulator']),
  {
    files: ['libs/{calibration,devices,control,reports}/src/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        ...[
          "MemberExpression[object.name='Date'][property.name='now']",
          "NewExpression[callee.name='Date'][arguments.length=0]",
        ].map((selector) => ({ selector, message: 'The pure libraries go by data time.' })),
      ],
    },
  },
);
