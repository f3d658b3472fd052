import { Inject, Optional } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { IsNotEmpty, IsString } from 'class-validator';
import { BatchJob, job, RecordError, writeToAll } from '../../index.js';
import { HttpEndpoints, httpWriter } from '../../http.js';
import { mongoItems, mongoReader, mongoWriter } from '../../mongo.js';
import { ChunkParameters } from '../chunk-parameters.js';
import { MONGO_CONNECTION, NEEDS_MONGO } from './mongo-connection.js';

class UploadOrdersParameters extends ChunkParameters {
  @ApiProperty({ type: String, description: 'The name of a configured HTTP endpoint.' })
  @IsString()
  @IsNotEmpty()
  endpoint!: string;
}

type Order = { readonly _id: unknown };

const collection = 'orders';

@BatchJob()
export class UploadOrdersJob {
  constructor(
    @Inject(HttpEndpoints) private readonly endpoints: HttpEndpoints,
    @Optional() @Inject(MONGO_CONNECTION) private readonly connection?: object,
  ) {}

  define() {
    const needsEndpoint = this.endpoints.names.length > 0 ? undefined : 'It needs an endpoint: set HTTP_ENDPOINTS.';
    return job('upload-orders', {
      description: 'Post each order in MongoDB that is not flagged as sent, then flag it',
      parameters: UploadOrdersParameters,
      role: 'admin',
      concurrency: 1,
      items: mongoItems({ collection, instanceField: 'sentBy' }),
      unavailable: this.connection ? needsEndpoint : NEEDS_MONGO,
    }).step('upload', (step) =>
      step
        .read(({ instanceId }) =>
          mongoReader<Order>({
            collection,
            // Orders that were flagged just before a crash are read again, so that they are counted.
            filter: { $or: [{ sent: { $ne: true } }, { sentBy: instanceId }] },
            projection: { sent: 0, sentBy: 0 },
          }),
        )
        .write(({ parameters: { endpoint }, instanceId }) =>
          writeToAll<Order>(
            httpWriter({ endpoint, key: ({ _id }) => `order ${JSON.stringify(_id)}` }),
            mongoWriter({
              collection,
              mode: 'update',
              convert: ({ _id }) => ({ _id, sent: true, sentBy: instanceId }),
            }),
          ),
        )
        .chunk({ size: ({ parameters }) => parameters.chunkSize ?? 100 })
        .skip({ on: [RecordError], limit: ({ parameters }) => parameters.skipLimit }),
    );
  }
}
