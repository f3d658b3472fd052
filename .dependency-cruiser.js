/** Which folders of src/ each folder may import. docs/architecture.md says why. */
const below = ['core', 'schema', 'database', 'storage'];
const layers = {
  core: [],
  schema: ['core'],
  database: ['core'],
  storage: ['core'],
  repository: ['core', 'database'],
  connectors: below,
  launch: [...below, 'repository'],
  observability: [...below, 'repository', 'launch'],
  http: [...below, 'repository', 'launch', 'observability'],
};

export default {
  forbidden: [
    ...Object.entries(layers).map(([folder, allowed]) => ({
      name: `${folder}-imports-only-below`,
      severity: 'error',
      from: { path: `^src/${folder}/` },
      to: { path: '^src/', pathNot: `^src/(${[folder, ...allowed].join('|')})/` },
    })),
    { name: 'core-stands-alone', severity: 'error', from: { path: '^src/core/' }, to: { pathNot: '^src/core/' } },
    {
      name: 'validation-library-stays-behind-row-schema',
      severity: 'error',
      from: {
        path: '^src/(schema|connectors)/',
        // The files in connectors/ only put decorators on classes that users are handed.
        pathNot: '^src/(schema/class-validator/|connectors/(.*-parameters|sql/row-class)\\.ts$)',
      },
      to: { path: 'node_modules/class-(validator|transformer)/' },
    },
    {
      name: 'row-classes-become-schemas-in-one-place',
      severity: 'error',
      from: { path: '^src/', pathNot: '^src/schema/(class-validator/|row-schema-of\\.ts$)' },
      to: { path: '^src/schema/class-validator/' },
    },
    {
      name: 'jobs-use-public-entry-points',
      severity: 'error',
      from: { path: '^src/jobs/' },
      to: { path: '^src/', pathNot: '^src/(jobs/|(index|files|sql|http|mongo|sftp)\\.ts$)' },
    },
    {
      name: 'dashboard-bundles-no-server-code',
      severity: 'error',
      from: { path: '^src/dashboard/' },
      to: {
        pathNot: '^src/(dashboard/|core/status\\.ts$|schema/values/spellings\\.ts$)|node_modules/preact/',
        dependencyTypesNot: ['type-only'],
      },
    },
    {
      name: 'server-imports-no-browser-code',
      severity: 'error',
      from: { path: '^src/', pathNot: '^src/dashboard/' },
      to: { path: '^src/dashboard/' },
    },
    {
      name: 'no-cycles',
      severity: 'error',
      from: { path: '^src/' },
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
