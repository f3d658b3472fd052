import { BatchJob, job, mapWriter, RecordError, writeToAll } from '../../index.js';
import { csvReader, csvWriter } from '../../files.js';
import { entityItems, entityWriter } from '../../sql.js';
import { ImportParameters } from '../chunk-parameters.js';
import { ClaimRow, servicesOf } from './claim-row.js';
import { ClaimAudit, ClaimService } from './claim.entities.js';
import { CreateClaims } from './create-claims.migration.js';

const DELIMITER = '|';
const BY_INSTANCE = { instanceColumn: 'instanceId' } as const;

@BatchJob({ migrations: [CreateClaims] })
export class ImportClaimsJob {
  define() {
    return job('import-claims', {
      description: 'Load files of claims side by side: each raw line for the audit, and a row for each service code',
      parameters: ImportParameters,
      files: { file: 'many' },
      row: ClaimRow,
      templateDelimiter: DELIMITER,
      checkable: true,
      items: entityItems(ClaimService, BY_INSTANCE),
    }).step('load', (step) =>
      step
        .partitionByFile(({ files }) => files.file)
        .read(({ partition, parameters }) =>
          csvReader(partition, { ...parameters, delimiter: parameters.delimiter ?? DELIMITER, row: ClaimRow }),
        )
        .process((claim, _, { origin }) => ({ ...claim, file: origin.file!, line: origin.line!, raw: origin.raw! }))
        .write(({ partition }) =>
          writeToAll(
            entityWriter(ClaimAudit, BY_INSTANCE),
            mapWriter(servicesOf, entityWriter(ClaimService, BY_INSTANCE)),
            csvWriter({
              name: `${partition.name.replace(/\.\w+$/, '')}.result.txt`,
              delimiter: '|',
              columns: ['claimId', 'line', { heading: 'services', value: (claim) => claim.serviceCodes.length }],
              footer: ({ count }) => `TOTAL|${count}`,
            }),
          ),
        )
        .chunk({ size: ({ parameters }) => parameters.chunkSize })
        .skip({ on: [RecordError], limit: ({ parameters }) => parameters.skipLimit }),
    );
  }
}
