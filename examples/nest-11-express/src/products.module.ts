import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { BatchJob, job, RecordError } from 'chunkwise';
import { csvReader } from 'chunkwise/files';
import { entityWriter } from 'chunkwise/sql';
import { IsInt, IsNotEmpty, IsString, Min } from 'class-validator';
import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('product')
export class Product {
  @PrimaryColumn({ type: 'varchar' }) sku!: string;
  @Column({ type: 'integer' }) netCents!: number;
}

class ProductRow {
  @IsString() @IsNotEmpty() sku!: string;
  @IsInt() @Min(0) netCents!: number;
}

@BatchJob()
export class ImportProductsJob {
  define() {
    return job('import-products', { files: { file: 'one' } }).step('load', (step) =>
      step
        .read(({ files }) => csvReader(files.file, { row: ProductRow }))
        .write(() => entityWriter(Product))
        .skip({ on: [RecordError], limit: 100 }),
    );
  }
}

@Module({ imports: [TypeOrmModule.forFeature([Product])], providers: [ImportProductsJob] })
export class ProductsModule {}
