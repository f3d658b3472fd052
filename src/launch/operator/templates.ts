import type { JobDefinition } from '../../core/definition.js';
import { describeJob } from '../registry/job-registry.js';
import { BatchRequestError } from '../requests/request-error.js';
import { headerAsCsv } from './rejects-csv.js';

/** The formats in which a job's template comes. */
export type TemplateFormat = 'csv' | 'xlsx';

/** Makes the empty file that shows which columns a job wants. */
export class Templates {
  /** @param emptyWorkbook Comes from the connectors, which this layer cannot import. */
  constructor(private readonly emptyWorkbook: (headings: readonly string[]) => Promise<Buffer>) {}

  async create(job: JobDefinition, format: string): Promise<Buffer> {
    const { name, columns } = describeJob(job);
    if (format !== 'csv' && format !== 'xlsx') {
      throw new BatchRequestError('invalid', `format must be csv or xlsx, not "${format}".`);
    }
    if (!columns) {
      throw new BatchRequestError('conflict', `The job ${name} has no template: it does not declare a row.`);
    }
    const headings = columns.map((column) => column.name);
    return format === 'csv' ? Buffer.from(headerAsCsv(headings, job.templateDelimiter)) : this.emptyWorkbook(headings);
  }
}
