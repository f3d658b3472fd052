import { BatchJob, job, RecordError } from '../../index.js';
import { fileReader, fileWriter, JsonNumber } from '../../files.js';
import { ConvertParameters } from './convert-parameters.js';

@BatchJob()
export class ConvertFileJob {
  define() {
    return job('convert-file', {
      description: 'Convert between CSV, JSON, JSON Lines, XML and xlsx, or from xls, xlsb and ods',
      parameters: ConvertParameters,
      files: { file: 'one' },
    }).step('convert', (step) =>
      step
        .context<{ columns: readonly string[] }>()
        .read(({ files, parameters, stepContext }) =>
          fileReader(files.file, {
            ...parameters,
            exactNumber: (text) => new JsonNumber(text),
            // The columns are saved so that a CSV file without records keeps its header.
            onColumns: (columns) => {
              stepContext.columns = columns;
            },
          }),
        )
        .write(({ parameters: { to, escapeFormulas, lossless }, stepContext }) =>
          fileWriter({ format: to, escapeFormulas, lossless, columns: () => stepContext.columns }),
        )
        .chunk({ size: ({ parameters }) => parameters.chunkSize })
        .skip({ on: [RecordError], limit: ({ parameters }) => parameters.skipLimit }),
    );
  }
}
