import { applyDecorators, SetMetadata } from '@nestjs/common';
import { type Operation, OPERATIONS } from './operations.js';
import { problem, type Schema } from './schemas.js';

// These leave the same metadata as the decorators of @nestjs/swagger, so that a host without Swagger does not load it.

export function contentOf(schemas: Record<string, Schema>) {
  return Object.fromEntries(Object.entries(schemas).map(([type, schema]) => [type, { schema }]));
}

export function ApiTags(...tags: string[]): ClassDecorator {
  return SetMetadata('swagger/apiUseTags', tags);
}

export function ApiExcludeController(): ClassDecorator {
  return SetMetadata('swagger/apiExcludeController', [true]);
}

/** Describes a route from the table of operations. */
export function Documented(operationId: keyof typeof OPERATIONS): MethodDecorator {
  const { summary, parameters, status = 200, body, response }: Operation = OPERATIONS[operationId];
  return applyDecorators(
    SetMetadata('swagger/apiOperation', {
      operationId,
      summary,
      parameters: [...parameters],
      ...(body && { requestBody: { content: contentOf(body) } }),
    }),
    SetMetadata('swagger/apiResponse', {
      [status]: { description: 'Done.', ...(response && { content: contentOf(response) }) },
      default: {
        description: 'Refused. "detail" names the cause.',
        content: contentOf({ 'application/problem+json': problem }),
      },
    }),
  );
}
