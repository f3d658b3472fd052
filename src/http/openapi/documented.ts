import { applyDecorators } from '@nestjs/common';
import { ApiOperation, ApiResponse } from '@nestjs/swagger';
import { type Operation, OPERATIONS } from './operations.js';
import { problem, type Schema } from './schemas.js';

export function contentOf(schemas: Record<string, Schema>) {
  return Object.fromEntries(Object.entries(schemas).map(([type, schema]) => [type, { schema }]));
}

/** Describes a route from the table of operations. */
export function Documented(operationId: keyof typeof OPERATIONS): MethodDecorator {
  const { summary, parameters, status = 200, body, answer }: Operation = OPERATIONS[operationId];
  return applyDecorators(
    ApiOperation({
      operationId,
      summary,
      parameters: [...parameters],
      ...(body && { requestBody: { content: contentOf(body) } }),
    }),
    ApiResponse({ status, description: 'Done.', ...(answer && { content: contentOf(answer) }) }),
    ApiResponse({
      status: 'default',
      description: 'Refused. "detail" names the cause.',
      content: contentOf({ 'application/problem+json': problem }),
    }),
  );
}
