import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);

const SCHEMA = `
generator client {
  provider = "prisma-client-js"
}
datasource db {
  provider = "postgresql"
}
model Item {
  id Int @id
  code Int
  @@map("item_prisma")
}
model Code {
  code Int @id
  @@map("code_prisma")
}`;

/**
 * Generates a client into the folder. This calls Prisma's generator as a library, because `prisma generate` first
 * downloads an engine that the client does not need.
 */
export async function generatePrismaClient(folder) {
  const { generateClient, getDMMF } = require('@prisma/client-generator-js');
  const { generators, datasources } = await require('@prisma/internals').getConfig({ datamodel: SCHEMA });
  await generateClient({
    datamodel: SCHEMA,
    schemaPath: join(folder, 'schema.prisma'),
    outputDir: folder,
    generator: { ...generators[0], isCustomOutput: true },
    dmmf: await getDMMF({ datamodel: SCHEMA }),
    datasources,
    binaryPaths: {},
    testMode: true,
    runtimeBase: dirname(require.resolve('@prisma/client/runtime/client')),
    runtimeSourcePath: dirname(require.resolve('@prisma/client/runtime/client')),
    engineVersion: 'none',
    clientVersion: require('@prisma/client/package.json').version,
    activeProvider: 'postgresql',
    compilerBuild: 'small',
  });
  return folder;
}

export const loadPrismaClient = (folder) => require(join(folder, 'index.js'));
