// A host with a service for each data library. The tests of the source and of the built package both use it.
import 'reflect-metadata';
import { ClsPluginTransactional, Propagation, Transactional, TransactionHost } from '@nestjs-cls/transactional';
import { TransactionalAdapterTypeOrm } from '@nestjs-cls/transactional-adapter-typeorm';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { getRepositoryToken, TypeOrmModule } from '@nestjs/typeorm';
import { PrismaPg } from '@prisma/adapter-pg';
import { drizzle } from 'drizzle-orm/node-postgres';
import { integer, pgTable } from 'drizzle-orm/pg-core';
import { Kysely, PostgresDialect } from 'kysely';
import { ClsModule } from 'nestjs-cls';
import pg from 'pg';
import { DataSource, EntitySchema } from 'typeorm';
import * as transactional from 'typeorm-transactional';
import { loadPrismaClient } from './prisma-client.js';

const ON_TYPEORM = ['repository', 'transactional', 'cls'];
const ON_POOL = ['kysely', 'drizzle', 'prisma'];

export const librariesOn = (kind) => (kind === 'postgres' ? [...ON_TYPEORM, ...ON_POOL] : ON_TYPEORM);

const columns = { id: { type: 'integer', primary: true }, code: { type: 'integer' } };
const ENTITIES = Object.fromEntries(
  ON_TYPEORM.map((name) => [name, new EntitySchema({ name: `item_${name}`, columns })]),
);

/** `id` is no key of the table, so that a row which is written twice shows. */
export const createTables = (kind) =>
  librariesOn(kind).flatMap((name) => [
    `CREATE TABLE item_${name} (id integer, code integer)`,
    `CREATE TABLE code_${name} (code integer PRIMARY KEY)`,
  ]);

/** Decorates methods as TypeScript would. */
function decorated(methods, decorators) {
  for (const [name, decorator] of Object.entries(decorators)) {
    Object.defineProperty(
      methods,
      name,
      Reflect.decorate([decorator], methods, name, Object.getOwnPropertyDescriptor(methods, name)),
    );
  }
  return methods;
}

/**
 * Each service has `insert(rows)`, which needs no transaction, `claim(code)`, which breaks a key if the code is taken,
 * and `transaction(work)`, which gives `work` the service as it is inside a transaction.
 */
function typeOrmServices(app) {
  const dataSource = app.get(DataSource);
  const serviceOn = (name, repository) => ({
    insert: (rows) => repository().insert(rows),
    claim: (code) => repository().query(`INSERT INTO code_${name} VALUES (${code})`),
  });
  const injected = (name) => serviceOn(name, () => app.get(getRepositoryToken(ENTITIES[name])));
  const withCallback = (service, outer, inner) =>
    decorated(
      {
        ...service,
        transaction(work) {
          return work({ ...service, transaction: (nested) => this.nested(nested) });
        },
        nested: (work) => work(service),
      },
      { transaction: outer, nested: inner },
    );
  const onManager = (manager) => ({
    ...serviceOn('repository', () => manager.getRepository(ENTITIES.repository)),
    transaction: (work) => manager.transaction((inner) => work(onManager(inner))),
  });
  return {
    repository: { ...onManager(dataSource), ...injected('repository') },
    transactional: withCallback(
      injected('transactional'),
      transactional.Transactional(),
      transactional.Transactional({ propagation: transactional.Propagation.NESTED }),
    ),
    cls: withCallback(
      serviceOn('cls', () => app.get(TransactionHost).tx.getRepository(ENTITIES.cls)),
      Transactional(),
      Transactional(Propagation.Nested),
    ),
  };
}

function poolServices({ kysely, db, prisma }) {
  const onKysely = (executor, transaction) => ({
    insert: (rows) => executor.insertInto('item_kysely').values(rows).execute(),
    claim: (code) => executor.insertInto('code_kysely').values({ code }).execute(),
    transaction,
  });
  // Only a controlled transaction of Kysely has savepoints.
  const inKyselyTransaction = async (work) => {
    const trx = await kysely.startTransaction().execute();
    const nested = async (inner) => {
      const savepoint = await trx.savepoint('inner').execute();
      await inner(onKysely(savepoint)).catch(async (error) => {
        await savepoint.rollbackToSavepoint('inner').execute();
        throw error;
      });
      await savepoint.releaseSavepoint('inner').execute();
    };
    await work(onKysely(trx, nested)).catch(async (error) => {
      await trx.rollback().execute();
      throw error;
    });
    await trx.commit().execute();
  };
  const items = pgTable('item_drizzle', { id: integer(), code: integer() });
  const codes = pgTable('code_drizzle', { code: integer() });
  const onDrizzle = (tx) => ({
    insert: (rows) => tx.insert(items).values(rows),
    claim: (code) => tx.insert(codes).values({ code }),
    transaction: (work) => tx.transaction((inner) => work(onDrizzle(inner))),
  });
  const onPrisma = (tx) => ({
    insert: (data) => tx.item.createMany({ data }),
    claim: (code) => tx.code.create({ data: { code } }),
    transaction: (work) => tx.$transaction((inner) => work(onPrisma(inner)), { maxWait: 60_000, timeout: 60_000 }),
  });
  return { kysely: onKysely(kysely, inKyselyTransaction), drizzle: onDrizzle(db), prisma: onPrisma(prisma) };
}

/**
 * Starts the host, with the jobs that `defineJobs(services)` returns.
 * @param chunkwise The package's main entry point, from the source or as built.
 */
export async function startHost(chunkwise, { connection, prismaFolder, options, defineJobs }) {
  const { BatchJob, BatchModule, joinablePool, JobLauncher, JobOperator } = chunkwise;
  transactional.initializeTransactionalContext();
  const services = {};
  const providers = defineJobs(services).map((builder) => {
    class HostJob {
      define = () => builder;
    }
    BatchJob()(HostJob);
    return HostJob;
  });
  const adapter = new TransactionalAdapterTypeOrm({ dataSourceToken: DataSource });
  const imports = [
    TypeOrmModule.forRootAsync({
      useFactory: () => ({ ...connection, autoLoadEntities: true }),
      dataSourceFactory: async (settings) => transactional.addTransactionalDataSource(new DataSource(settings)),
    }),
    TypeOrmModule.forFeature(Object.values(ENTITIES)),
    ClsModule.forRoot({ global: true, plugins: [new ClsPluginTransactional({ adapter })] }),
    BatchModule.forRootAsync({
      routes: false,
      inject: [DataSource],
      useFactory: (dataSource) => ({ ...options, dataSource }),
    }),
  ];
  class HostModule {}
  Module({ imports, providers })(HostModule);

  const clients = {};
  if (connection.type === 'postgres') {
    const pool = joinablePool(new pg.Pool({ connectionString: connection.url }));
    const { PrismaClient, Prisma } = loadPrismaClient(prismaFolder);
    const kysely = new Kysely({ dialect: new PostgresDialect({ pool }) });
    const prisma = new PrismaClient({ adapter: new PrismaPg(pool) });
    Object.assign(clients, { pool, kysely, db: drizzle(pool), prisma, Prisma });
    Object.assign(services, poolServices(clients));
  }
  // A run that is taken over may start before the application's context is returned.
  let markReady;
  services.ready = new Promise((resolve) => (markReady = resolve));
  const app = await NestFactory.createApplicationContext(HostModule, { logger: false, abortOnError: false });
  Object.assign(services, typeOrmServices(app));
  markReady();
  const [launcher, operator] = [app.get(JobLauncher), app.get(JobOperator)];
  return {
    ...{ app, services, launcher, operator, dataSource: app.get(DataSource), ...clients },
    run: async (name, launch) => operator.wait((await launcher.launch(name, launch)).id),
    async close() {
      await app.close();
      await clients.pool?.end();
      transactional.deleteDataSourceByName('default');
    },
  };
}

/** Twelve records in three chunks. The codes of the records 5 and 10 are taken by then. */
export const RECORDS = Array.from({ length: 12 }, (_, id) => ({ id, code: id === 5 || id === 10 ? id - 1 : id }));
export const GOOD_IDS = [0, 1, 2, 3, 4, 6, 7, 8, 9, 11];

/** A job that writes through a library's service, and calls `afterWrites(items)` before each write returns. */
export function loadingJob({ job, joinTransaction, RecordError }, name, services, afterWrites) {
  const save = async (items) => {
    const service = services[name];
    await service.insert(items.map((item) => ({ ...item })));
    await service.transaction(async (outer) => {
      for (const { code } of items) {
        await outer.claim(code);
      }
      const undone = outer.transaction(async (inner) => {
        await inner.insert([{ id: -1, code: -1 }]);
        throw new RangeError('undone');
      });
      await undone.catch((error) => {
        if (!(error instanceof RangeError)) throw error;
      });
    });
  };
  return job(name).step('load', (step) =>
    step
      .read(() => RECORDS)
      .write(() => async (items, context) => {
        await services.ready;
        await joinTransaction(context, () => save(items));
        await afterWrites(items);
      })
      .chunk({ size: 4 })
      .retry({ on: [URIError], limit: 1 })
      .skip({ on: [RecordError], limit: 2 }),
  );
}
