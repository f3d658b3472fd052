import { createReadStream } from 'node:fs';
import { Injectable } from '@nestjs/common';
import type { JobDefinition } from '../../core/definition.js';
import type { Json } from '../../core/json.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { ExecutionRepository } from '../../repository/execution-repository.js';
import { isBlank, parseParameters, reviveParameters } from '../../schema/parameters/parameters.js';
import { FileStore } from '../../storage/file-store.js';
import { ignoring } from '../../storage/system-errors.js';
import type { Upload } from '../../storage/upload.js';
import { JobRegistry } from '../registry/job-registry.js';
import { assertNoneDropped } from './launch-checks.js';
import type { Launch } from './launch.js';
import { Launches } from './launches.js';
import { BatchRequestError } from './request-error.js';

const READ_BUFFER_BYTES = 1024 * 1024;

/** Launches or checks the files of an earlier execution. The new one gets copies, so either can be deleted alone. */
@Injectable()
export class ReusedUploads {
  constructor(
    private readonly registry: JobRegistry,
    private readonly launches: Launches,
    private readonly executions: ExecutionRepository,
    private readonly fileStore: FileStore,
  ) {}

  /** @param changes Parameters in place of the source's. An empty one goes back to its default. */
  async launch(
    source: JobExecutionEntity,
    changes: object,
    request: Pick<Launch, 'actor' | 'idempotencyKey' | 'purpose'>,
  ): Promise<JobExecutionEntity> {
    const { id, jobName, purpose } = source;
    if (purpose !== null && purpose !== 'check') {
      throw new BatchRequestError(
        'conflict',
        `The execution ${id} is neither a launch nor a check, but its ${purpose}.`,
      );
    }
    const job = this.registry.get(jobName);
    const clearedNames = Object.entries(changes).flatMap(([name, value]) => (isBlank(value) ? [name] : []));
    const droppedNames = [...clearedNames, ...(await this.incrementedNames(job, source))];
    const baseParameters = without(source.parameters, droppedNames);
    assertNoneDropped(job, baseParameters);
    const receive = async (upload: Upload) => {
      await this.copyFiles(source, upload);
      const storedNames = clearedNames.filter((name) => name in source.parameters);
      return without({ ...changes }, storedNames);
    };
    return this.launches.launch({ ...request, jobName, baseParameters, receive });
  }

  /** The parameters that the incrementer is to give anew. A value that was chosen for a check is what was checked. */
  private async incrementedNames(job: JobDefinition, source: JobExecutionEntity): Promise<string[]> {
    if (!job.incrementer) {
      return [];
    }
    const previous = await this.executions.latestOfJob(job.name, source.id);
    const incremented = job.incrementer(previous && reviveParameters(job.parameters, previous.parameters));
    const { values } = parseParameters(job.parameters, incremented, source.parameters);
    const wasChosen = (name: string) => JSON.stringify(values[name]) !== JSON.stringify(source.parameters[name]);
    return Object.keys(incremented).filter((name) => source.purpose !== 'check' || !wasChosen(name));
  }

  private async copyFiles({ uploadId, files }: JobExecutionEntity, upload: Upload): Promise<void> {
    const storedFiles = uploadId === null ? [] : await this.fileStore.fetchUpload(uploadId, files);
    for (const [index, { name, path, sha256 }] of storedFiles.entries()) {
      const content = {
        [Symbol.asyncIterator]: () =>
          createReadStream(path, { highWaterMark: READ_BUFFER_BYTES })[Symbol.asyncIterator](),
      };
      await upload.add(files[index]!.field, name, content).catch(ignoring('ENOENT'));
      if (upload.files[index]?.sha256 !== sha256) {
        throw new BatchRequestError('conflict', `The stored copy of ${name} is gone or has changed. Upload it again.`);
      }
    }
  }
}

function without(values: Readonly<Record<string, Json>>, names: readonly string[]): Record<string, Json> {
  return Object.fromEntries(Object.entries(values).filter(([name]) => !names.includes(name)));
}
