import { job, type JobOperator, type StoredFile } from 'chunkwise';
import { csvReader, jsonWriter } from 'chunkwise/files';
import { entityWriter } from 'chunkwise/sql';
import { Product } from './products.module.js';

// `nest new` turns declarations on, so TypeScript must be able to name whatever is inferred from the package.
export const withContext = job('a', { files: { file: 'many' } }).context<{ count: number }>();
export const transition = withContext.step('b', (step) => step.tasklet(() => {})).on('*');
export const parts = (file: StoredFile) => [csvReader(file), jsonWriter(), entityWriter(Product)] as const;
export const list = (operator: JobOperator) => operator.list.bind(operator);
