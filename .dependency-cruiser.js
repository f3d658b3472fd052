/** Which folders of src/ each folder may import. docs/architecture.md says why. */
const below = ['core', 'logging', 'schema', 'database', 'storage'];
const layers = {
  core: [],
  logging: ['core'],
  schema: ['core'],
  database: ['core', 'logging'],
  storage: ['core'],
  repository: ['core', 'database'],
  connectors: below,
  launch: [...below, 'repository'],
  observability: [...below, 'repository', 'launch'],
  http: [...below, 'repository', 'launch', 'observability'],
};

/** The files that may use the disk outside the local file store. Their paths are never those of stored files. */
const usesOwnPaths = [
  'storage/disk.ts',
  'storage/rename.ts',
  // The files that are sent to a bucket, or fetched from one.
  'storage/bucket/',
  // The path that a caller names as the source of an upload.
  'launch/requests/job-launcher.ts',
  // The local copy of an upload that is launched again.
  'launch/requests/reused-uploads.ts',
  // The dashboard's bundle.
  'http/dashboard-page.ts',
  // Scratch files, in which outputs are built before they are published.
  'connectors/files/write/(assemble|batched-appender|zip).ts',
  // A user's own folders, and local copies.
  'connectors/files/tasklets/',
  // A private key, and a download on its way into the store.
  'connectors/sftp/(targets|download).ts',
];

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
      name: 'stored-files-go-through-the-file-store',
      severity: 'error',
      from: {
        path: '^src/(storage|repository|launch|http|module|connectors/(files/(write|tasklets)|sftp|s3|http))/',
        pathNot: `^src/(storage/(local|s3)/|${usesOwnPaths.join('|')})`,
      },
      to: { path: '^(node:)?fs(/promises)?$|^src/storage/disk\\.ts$' },
    },
    {
      name: 'file-stores-stay-behind-their-interface',
      severity: 'error',
      from: { path: '^src/', pathNot: '^src/(storage/(local/|s3/|run-files\\.ts$)|module/open-file-store\\.ts$)' },
      to: { path: '^src/storage/(local|s3)/' },
    },
    {
      name: 'jobs-use-public-entry-points',
      severity: 'error',
      from: { path: '^src/jobs/' },
      to: { path: '^src/', pathNot: '^src/(jobs/|(index|files|sql|http|mongo|s3|sftp)\\.ts$)' },
    },
    {
      name: 'dashboard-bundles-no-server-code',
      severity: 'error',
      from: { path: '^src/dashboard/' },
      to: {
        pathNot:
          '^src/(dashboard/|core/status\\.ts$|schema/values/(spellings|quoted-empty-cells)\\.ts$)|node_modules/preact/',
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
      name: 'only-the-registry-imports-dialects',
      severity: 'error',
      from: { path: '^src/', pathNot: '^src/database/dialects/(registry\\.ts$|[^/]+/)' },
      to: { path: '^src/database/dialects/[^/]+/' },
    },
    {
      name: 'dialects-do-not-import-each-other',
      severity: 'error',
      from: { path: '^src/database/dialects/([^/]+)/' },
      to: { path: '^src/database/dialects/', pathNot: '^src/database/dialects/$1/' },
    },
    {
      name: 'only-dialects-import-sql-drivers',
      severity: 'error',
      // BullMQ can keep its queue in PostgreSQL, whichever database the repository is in.
      from: { path: '^src/', pathNot: '^src/(database/dialects/[^/]+|launch/queue)/' },
      to: { path: 'node_modules/((@types/)?(pg|mysql2|better-sqlite3)|typeorm/(browser/)?driver)/' },
    },
    {
      name: 'no-cycles',
      severity: 'error',
      from: { path: '^src/' },
      to: { circular: true },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
