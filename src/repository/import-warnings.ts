import type { Totals } from '../core/run.js';
import type { InputEntity } from './entities/input.entity.js';
import type { JobExecutionEntity } from './entities/job-execution.entity.js';

/** The warnings that are about an execution as a whole, and so belong to none of its steps. */
export function importWarningsOf(row: JobExecutionEntity, totals: Totals, inputs: readonly InputEntity[]): string[] {
  const warnings = inputs
    .filter(({ loadedBy }) => loadedBy !== null)
    .map(({ fileIndex, loadedBy }) => `${row.files[fileIndex]!.name} was loaded before, in execution ${loadedBy}.`);
  const hasReadInput = totals.records > 0 || inputs.some(({ description }) => description !== null);
  if (row.status === 'COMPLETED' && totals.written === 0 && hasReadInput) {
    const result = row.purpose === 'check' ? 'Nothing would be written' : 'Nothing was written';
    warnings.unshift(`${result}: ${reasonForNoWrites(totals)}.`);
  }
  return warnings;
}

function reasonForNoWrites({ records, filtered, rejected }: Totals): string {
  if (records === 0) {
    return 'the input has no records';
  }
  if (filtered === 0) {
    return 'every record is rejected';
  }
  return rejected === 0 ? 'every record is filtered out' : 'every record is rejected or filtered out';
}
