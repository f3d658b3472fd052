import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { BatchModule } from 'chunkwise';
import { DataSource } from 'typeorm';
import { ProductsModule } from './products.module.js';
import { Public, TokenGuard } from './token.guard.js';

@Module({
  imports: [
    TypeOrmModule.forRoot({ type: 'better-sqlite3', database: 'shop.db', autoLoadEntities: true, synchronize: true }),
    BatchModule.forRootAsync({
      // The dashboard's page passes the global guard, and asks for the token that its requests need.
      routes: { prefix: 'batch', dashboard: true, dashboardDecorators: [Public()] },
      inject: [DataSource],
      useFactory: (dataSource: DataSource) => ({ dataSource, dataDir: './data' }),
    }),
    ProductsModule,
  ],
  providers: [{ provide: APP_GUARD, useClass: TokenGuard }],
})
export class AppModule {}
