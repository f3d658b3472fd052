import type { ChunkBody } from '../definition.js';
import type { StepSession } from '../step/session.js';
import type { ItemWriter } from '../writer.js';
import type { ChunkProcessor } from './chunk-processor.js';
import type { SkipPolicy } from './skip-policy.js';

/** The objects that all chunks of a running chunk step share. */
export interface StepComponents {
  readonly body: ChunkBody;
  readonly session: StepSession;
  readonly writer: ItemWriter<unknown>;
  readonly processor: ChunkProcessor;
  readonly skipPolicy: SkipPolicy;
}
