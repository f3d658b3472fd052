import { type JobTester, jobTester } from 'chunkwise/testing';
import { Product, ProductsModule } from './products.module';

jest.setTimeout(60_000);

let tester: JobTester;
beforeEach(async () => {
  tester = await jobTester({ imports: [ProductsModule] });
});
afterEach(() => tester.close());

it('loads each good row once, although the run crashes', async () => {
  const file = { name: 'products.csv', content: 'sku,netCents\nkettle,2500\nsaucer,free\n' };

  const execution = await tester.run('import-products', { files: { file }, crashAfterChunk: 1 });

  expect(execution.status).toBe('COMPLETED');
  expect(execution.rejects).toMatchObject([{ line: 3 }]);
  expect(await tester.dataSource.manager.find(Product)).toEqual([{ sku: 'kettle', netCents: 2500 }]);
});
