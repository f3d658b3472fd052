import { Controller, Get, Injectable, Module } from '@nestjs/common';
import { InjectRepository, TypeOrmModule } from '@nestjs/typeorm';
import { BatchJob, job, joinTransaction, RecordError } from 'chunkwise';
import { csvReader } from 'chunkwise/files';
import { Column, Entity, PrimaryColumn, Repository } from 'typeorm';
import { z } from 'zod';

@Entity('product')
export class Product {
  @PrimaryColumn({ type: 'varchar' }) sku!: string;
  @Column({ type: 'integer' }) netCents!: number;
}

/** The application's own service, which knows nothing of Chunkwise. */
@Injectable()
export class ProductsService {
  constructor(@InjectRepository(Product) private readonly products: Repository<Product>) {}

  list(): Promise<Product[]> {
    return this.products.find({ order: { sku: 'ASC' } });
  }

  async add(products: readonly Product[]): Promise<void> {
    await this.products.insert([...products]);
  }
}

@Controller('products')
export class ProductsController {
  constructor(private readonly products: ProductsService) {}

  @Get()
  list(): Promise<Product[]> {
    return this.products.list();
  }
}

const ProductRow = z.object({ sku: z.string().min(1), netCents: z.int().min(0) });

@BatchJob()
export class ImportProductsJob {
  constructor(private readonly products: ProductsService) {}

  define() {
    return job('import-products', { files: { file: 'one' } }).step('load', (step) =>
      step
        .read(({ files }) => csvReader(files.file, { row: ProductRow }))
        .write(() => (rows, context) => joinTransaction(context, () => this.products.add(rows)))
        .skip({ on: [RecordError], limit: 100 }),
    );
  }
}

@Module({
  imports: [TypeOrmModule.forFeature([Product])],
  controllers: [ProductsController],
  providers: [ProductsService, ImportProductsJob],
})
export class ProductsModule {}
