// Refuses import cycles, those through types too. ESLint checks the direction between rooms.
export default {
  forbidden: [
    { name: 'no-cycle', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'fleet-folders-point-one-way',
      severity: 'error',
      scope: 'folder',
      from: { path: '^libs/fleet/src/' },
      to: { circular: true },
    },
  ],
  options: {
    tsPreCompilationDeps: true,
    includeOnly: '^(apps|libs|examples)/',
    exclude: '\\.test\\.ts$',
  },
};
