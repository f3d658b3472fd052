// The server with two more jobs for the typed table, as a user would write them.
import 'reflect-metadata';
import { Module } from '@nestjs/common';
import * as rules from 'class-validator';
import { csvReader, csvWriter } from '../../dist/files.js';
import { BatchJob, job, RecordError } from '../../dist/index.js';
import { serve } from '../../dist/server/serve.js';
import { environment } from '../../dist/server/settings.js';
import { tableReader, tableWriter } from '../../dist/sql.js';
import { COLUMNS } from '../orders.js';

/** Each property's type and decorators. Order.java has the same rules. */
const PROPERTIES = {
  id: [Number, rules.IsInt(), rules.Min(1)],
  reference: [String, rules.IsUUID()],
  customer_id: [Number, rules.IsInt(), rules.Min(1)],
  placed_at: [Date, rules.IsDate()],
  due_on: [String, rules.IsDateString()],
  total: [String, rules.IsDecimal()],
  weight: [Number, rules.IsNumber(), rules.Min(0)],
  is_paid: [Boolean, rules.IsBoolean()],
  status: [String, rules.IsString(), rules.IsNotEmpty(), rules.MaxLength(20)],
  address: [String, rules.IsString(), rules.IsNotEmpty()],
  note: [String, rules.IsOptional(), rules.IsString()],
  details: [String, rules.IsString()],
};

class OrderRow {}
for (const [name, [type, ...decorators]] of Object.entries(PROPERTIES)) {
  Reflect.decorate([...decorators, Reflect.metadata('design:type', type)], OrderRow.prototype, name);
}

class ImportOrdersJob {
  define() {
    return job('import-orders', { files: { file: 'one' } }).step('load', (step) =>
      step
        .read(({ files }) => csvReader(files.file, { row: OrderRow }))
        .write(() => tableWriter('orders'))
        .skip({ on: [RecordError], limit: 100 }),
    );
  }
}

class ExportOrdersJob {
  define() {
    return job('export-orders').step('export', (step) =>
      step
        .read(() => tableReader('orders', { readAhead: true }))
        .process((order) => ({ ...order, status: order.status.toUpperCase() }))
        .write(() => csvWriter({ name: 'orders.csv', columns: COLUMNS })),
    );
  }
}

const providers = [ImportOrdersJob, ExportOrdersJob];
for (const provider of providers) BatchJob()(provider);

class OrdersModule {}
Module({ providers })(OrdersModule);

await serve(environment(), [OrdersModule]);
