import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { BatchModule } from 'chunkwise';
import { DataSource } from 'typeorm';
import { ProductsModule } from './products.module';

@Module({
  imports: [
    TypeOrmModule.forRoot({
      type: 'postgres',
      url: process.env.DATABASE_URL,
      entityPrefix: 'shop_',
      autoLoadEntities: true,
      synchronize: true,
    }),
    BatchModule.forRootAsync({
      routes: { prefix: 'batch', dashboard: true },
      inject: [DataSource],
      useFactory: (dataSource: DataSource) => ({ dataSource, dataDir: './data' }),
    }),
    ProductsModule,
  ],
})
export class AppModule {}
