import type { INestApplication } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import request from 'supertest';
import { DataSource } from 'typeorm';
import { AppModule } from './app.module';
import { Product } from './products.module';

jest.setTimeout(60_000);

let app: INestApplication;
beforeAll(async () => {
  const module = await Test.createTestingModule({ imports: [AppModule] }).compile();
  app = await module.createNestApplication().init();
});
afterAll(() => app.close());

it('imports an upload', async () => {
  const products = app.get(DataSource).getRepository(Product);
  await products.delete('spoon');

  const { body } = await request(app.getHttpServer())
    .post('/batch/jobs/import-products/executions')
    .set('Prefer', 'wait=30')
    .attach('file', Buffer.from('sku,netCents\nspoon,300\nspoon,400\n'), 'products.csv')
    .expect(202);

  expect(body).toMatchObject({ status: 'COMPLETED', totals: { written: 1, rejected: 1 } });
  expect(await products.findBy({ sku: 'spoon' })).toEqual([{ sku: 'spoon', netCents: 300 }]);
  await request(app.getHttpServer()).get(`/batch/executions/${body.id}/rejects`).accept('text/csv').expect(200, /400/);
});

it('serves the dashboard', () => request(app.getHttpServer()).get('/batch').expect(200).expect('Content-Type', /html/));
