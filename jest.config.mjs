import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';

const swcrc = JSON.parse(readFileSync(new URL('.swcrc', import.meta.url), 'utf8'));

// NestJS ships only ES modules, which jest cannot load under Node 20: they are compiled to CommonJS too.
// So are the OpenID Connect client, the link check's parsers, and QuickJS (@jitl), which loads itself with import().
const esmPackages = [
  '@nestjs',
  'path-to-regexp',
  'content-disposition',
  'cookie',
  '@jitl',
  'openid-client',
  'oauth4webapi',
  'jose',
  'marked',
  'github-slugger',
];

const common = {
  testEnvironment: 'node',
  // Jest's sandbox looks every global up slowly, which triples the time of the numerical code.
  sandboxInjectedGlobals: ['Math', 'Number', 'Infinity', 'Object', 'Array'],
  transform: { '^.+\\.(ts|m?js)$': ['@swc/jest', { ...swcrc, swcrc: false }] },
  transformIgnorePatterns: [`/node_modules/(?!(.*/node_modules/)?(${esmPackages.join('|')})/)`],
  moduleNameMapper: {
    '^#(api|worker)$': '<rootDir>/apps/$1/src/index.ts',
    '^#fleet/queues$': '<rootDir>/libs/fleet/src/queues/index.ts',
    '^#(\\w+)$': '<rootDir>/libs/$1/src/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
  // Not testMatch: its globs find nothing when the checkout's path has brackets in it.
  testRegex: '\\.test\\.ts$',
};

const withPostgres = {
  ...common,
  globalSetup: '<rootDir>/test/support/global-setup.mjs',
  globalTeardown: '<rootDir>/test/support/global-teardown.mjs',
};

// Each folder of tests is a project of its own; `npm test` runs unit and e2e.
const suites = readdirSync(new URL('test', import.meta.url)).filter((name) => /^(?!support$)\w+$/.test(name));

export default {
  testTimeout: 180_000,
  // Jest would leave one of two cores idle, and on many it would use up the shared Postgres's connections.
  maxWorkers: Math.min(availableParallelism(), 4),
  projects: [
    { ...common, displayName: 'unit', roots: ['<rootDir>/apps', '<rootDir>/libs'] },
    ...suites.map((name) => ({
      ...(name === 'scenarios' ? common : withPostgres),
      // The streams under `mqtt` declare their own Number and Array, which cannot be injected too.
      ...(name === 'networks' && { sandboxInjectedGlobals: ['Math', 'Infinity'] }),
      displayName: name,
      roots: [`<rootDir>/test/${name}`],
    })),
  ],
};
