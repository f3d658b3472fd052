import { Injectable } from '@nestjs/common';
import { hasEnded } from '../../core/status.js';
import { Database } from '../../database/database.js';
import type { JobExecutionEntity, Purpose } from '../../repository/entities/job-execution.entity.js';
import { StepExecutionEntity } from '../../repository/entities/step-execution.entity.js';
import { findFamily, type LaunchFamily, launchInstanceOf } from '../../repository/follow-ups.js';
import { pageOfRejects } from '../../repository/reject-pages.js';
import { parameterNamesOf } from '../../schema/parameters/parameters.js';
import type { Upload } from '../../storage/upload.js';
import { JobRegistry } from '../registry/job-registry.js';
import { type Launch, ownerOf } from '../requests/launch.js';
import { Launches } from '../requests/launches.js';
import { BatchRequestError } from '../requests/request-error.js';
import { assertChangeable, fileOfRows, inheritedParameters } from './correction-input.js';
import { findLastingObstacle, findPresentObstacle } from './family-rules.js';

/** The partitions of a step read alike, so a few of their checkpoints are enough. */
const MAX_INSPECTED_STEPS = 20;

/** What has followed a launch, and what still can. All ids are those of the latest execution of an instance. */
export interface LaunchFollowUps {
  readonly launch: string | null;
  readonly corrections: readonly string[];
  readonly undo: string | null;
  /** Why the launch takes no correction now, or null if it does. */
  readonly cannotCorrect: string | null;
  /** Why the launch cannot be undone now, or null if it can. */
  readonly cannotUndo: string | null;
}

/** Who asks for a correction or an undo. */
type Requester = Pick<Launch, 'actor' | 'idempotencyKey'>;

/** Corrected records as objects, or else the means to receive them as a file. */
export type CorrectionInput = { readonly rows: unknown; readonly parameters?: object } | Pick<Launch, 'receive'>;

/** Launches the corrections and the undo of a launch. Each method takes any execution of the launch's family. */
@Injectable()
export class FollowUps {
  constructor(
    private readonly registry: JobRegistry,
    private readonly launches: Launches,
    private readonly database: Database,
  ) {}

  async describe(execution: JobExecutionEntity): Promise<LaunchFollowUps> {
    const job = this.registry.get(execution.jobName);
    const family = await this.familyOf(execution);
    const obstacleTo = (purpose: Purpose) =>
      findLastingObstacle(job, family, purpose) ?? findPresentObstacle(family, purpose) ?? null;
    return {
      launch: family.launch?.id ?? null,
      corrections: family.corrections.map(({ id }) => id),
      undo: family.undos.at(-1)?.id ?? null,
      cannotCorrect: obstacleTo('correction'),
      cannotUndo: obstacleTo('undo'),
    };
  }

  /** A request that repeats a correction while that is running gets the same execution. */
  async correct(execution: JobExecutionEntity, requester: Requester, input: CorrectionInput) {
    const job = this.registry.get(execution.jobName);
    const { launch, request } = await this.prepare(execution, 'correction');
    const declaredNames = parameterNamesOf(job.parameters);
    const baseParameters = inheritedParameters(launch.parameters, declaredNames, await this.readerStatesOf(launch));
    let content: string | undefined;
    const receive = async (upload: Upload) => {
      const given = 'receive' in input ? await input.receive(upload, job) : await this.addRows(upload, launch, input);
      assertChangeable('correction', Object.keys(given), declaredNames);
      content = contentOf(upload);
      return given;
    };
    try {
      return await this.launches.launch({ ...request, ...requester, baseParameters, receive });
    } catch (error) {
      const isConflict = error instanceof BatchRequestError && error.reason === 'conflict';
      const { corrections = [] } = isConflict ? await this.familyOf(launch) : {};
      const latest = corrections.at(-1);
      if (latest && !hasEnded(latest.status) && contentOf(latest) === content) {
        return latest;
      }
      throw error;
    }
  }

  async undo(execution: JobExecutionEntity, requester: Requester): Promise<JobExecutionEntity> {
    const { launch, request } = await this.prepare(execution, 'undo');
    const receive = () => Promise.resolve({});
    return this.launches.launch({ ...request, ...requester, baseParameters: launch.parameters, receive });
  }

  /** A follow-up belongs to the owner of its launch, whoever asks for it. */
  private async prepare(execution: JobExecutionEntity, purpose: Purpose) {
    const { jobName } = execution;
    const family = await this.familyOf(execution);
    const obstacle = findLastingObstacle(this.registry.get(jobName), family, purpose);
    if (obstacle !== undefined) {
      throw new BatchRequestError('conflict', obstacle);
    }
    const subject = { subjectId: execution.subjectId ?? execution.id, subjectInstanceId: launchInstanceOf(execution) };
    const request = { jobName, purpose: { purpose, ...subject }, owner: ownerOf(execution) };
    return { launch: family.launch!, request };
  }

  private async addRows(upload: Upload, launch: JobExecutionEntity, input: { rows: unknown; parameters?: object }) {
    const [field] = Object.keys(this.registry.get(launch.jobName).files!);
    const { items } = await pageOfRejects(this.database, launch.instanceId, { cursor: undefined, limit: 1 });
    const { name, content } = fileOfRows(input.rows, items[0]?.row?.delimiter);
    await upload.add(field!, name, [Buffer.from(content)]);
    // Unlike a download, these rows have no apostrophes added. Where the launch kept those of its file, they keep theirs.
    const { escapeFormulas } = launch.parameters;
    return escapeFormulas === false ? { escapeFormulas, ...input.parameters } : (input.parameters ?? {});
  }

  private familyOf(execution: JobExecutionEntity): Promise<LaunchFamily> {
    return this.database.use((manager) => findFamily(manager, launchInstanceOf(execution)));
  }

  private async readerStatesOf({ instanceId }: JobExecutionEntity) {
    const steps = await this.database.use((manager) =>
      manager.find(StepExecutionEntity, { where: { instanceId }, order: { id: 'DESC' }, take: MAX_INSPECTED_STEPS }),
    );
    return steps.map(({ checkpoint }) => checkpoint.reader);
  }
}

function contentOf({ files }: Pick<Upload, 'files'>): string {
  return files.map(({ sha256 }) => sha256).join();
}
