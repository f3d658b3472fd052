import { applyDecorators } from '@nestjs/common';
import { ApiExtraModels, ApiHeader, ApiOperation, ApiParam, ApiQuery, ApiResponse } from '@nestjs/swagger';
import { ProblemModel } from './models.js';
import { type Content, type Operation, OPERATIONS, type Parameter } from './operations.js';
import { contentOf, referenceTo } from './schemas.js';

const PROBLEM: Content = { 'application/problem+json': ProblemModel };
const PARAMETER_DECORATORS = { path: ApiParam, query: ApiQuery, header: ApiHeader };

/** Describes a route to Swagger, from the table of operations. */
export function Documented(operationId: keyof typeof OPERATIONS): MethodDecorator {
  const { summary, parameters, status = 200, body, response }: Operation = OPERATIONS[operationId];
  const shapes = [body, response, PROBLEM].flatMap((content) => Object.values(content ?? {}));
  const models = shapes.filter((shape) => typeof shape === 'function');
  return applyDecorators(
    ApiExtraModels(...models),
    ApiOperation({ operationId, summary, requestBody: body && { content: describeContent(body) } }),
    ...parameters.map(describeParameter),
    ApiResponse({ status, description: 'Done.', content: response && describeContent(response) }),
    ApiResponse({ status: 401, description: 'The API key is missing or wrong.', content: describeContent(PROBLEM) }),
    ApiResponse({
      status: 'default',
      description: 'Refused or failed. "detail" names the cause.',
      content: describeContent(PROBLEM),
    }),
  );
}

function describeParameter({ in: location, name, description, required = false, schema }: Parameter): MethodDecorator {
  return PARAMETER_DECORATORS[location]({ name, description, required, schema });
}

function describeContent(content: Content): ReturnType<typeof contentOf> {
  const schemas = Object.entries(content).map(
    ([mediaType, shape]) => [mediaType, typeof shape === 'function' ? referenceTo(shape) : shape] as const,
  );
  return contentOf(Object.fromEntries(schemas));
}
