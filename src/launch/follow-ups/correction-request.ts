import { type LaunchFile, type LaunchRequest, receiveRequest } from '../requests/job-launcher.js';
import { BatchRequestError } from '../requests/request-error.js';
import type { CorrectionInput } from './follow-ups.js';

/** Corrected records, as a file or as rows. */
export interface CorrectionRequest extends Pick<LaunchRequest, 'caller' | 'idempotencyKey'> {
  /** A corrected download of rejects, or any other file that the job can read. */
  readonly file?: LaunchFile | readonly LaunchFile[];
  /** An object for each record, with the file's column names as its keys. */
  readonly rows?: readonly object[];
  /** Changes how the file is read. All else is as in the launch. */
  readonly parameters?: object;
}

/** Throws unless the request has either a file or rows. */
export function correctionInputOf({ file, rows, parameters }: CorrectionRequest): CorrectionInput {
  if ((file === undefined) === (rows === undefined)) {
    throw new BatchRequestError('invalid', 'A correction takes either file or rows.');
  }
  if (rows) {
    return { rows, parameters };
  }
  return {
    receive: (upload, job) => receiveRequest(upload, { files: { [Object.keys(job.files!)[0]!]: file }, parameters }),
  };
}
