import type { OpenAPIObject } from '@nestjs/swagger';
import type { JobDescription } from '../../launch/job-registry.js';
import { contentOf } from './documented.js';
import { parametersBody } from './operations.js';
import { binary, listOf, type Schema } from './schemas.js';

/**
 * Gives each job a launch operation of its own, with its parameters and file pickers, in a document that
 * `SwaggerModule.createDocument` made: `withJobOperations(document, app.get(JobOperator).jobs())`.
 */
export function withJobOperations(document: OpenAPIObject, jobs: readonly JobDescription[]): OpenAPIObject {
  const [path, item] = Object.entries(document.paths).find(([, { post }]) => post?.operationId === 'launch') ?? [];
  const generic = item?.post;
  if (!path || !generic) return document;
  const launches = jobs.map((job) => {
    const post = {
      ...generic,
      operationId: `launch-${job.name}`,
      tags: ['launch'],
      summary: job.description || `Launch ${job.name}`,
      description: [job.role && `Needs the role ${job.role}.`, job.unavailable].filter(Boolean).join(' '),
      parameters: generic.parameters?.filter((parameter) => 'in' in parameter && parameter.in !== 'path'),
      requestBody: { required: Object.keys(job.files).length > 0, content: contentOf(bodyOf(job)) },
    };
    return [path.replace('{name}', job.name), { post }] as const;
  });
  return { ...document, paths: { ...Object.fromEntries(launches), ...document.paths } };
}

function bodyOf({ files, parameters }: JobDescription): Record<string, Schema> {
  const fields = Object.entries(files);
  const required = [...fields.flatMap(([name, count]) => (count === 'optional' ? [] : name)), ...parameters.required];
  const pickers = fields.map(([name, count]) => [name, count === 'many' ? listOf(binary) : binary] as const);
  // Swagger UI fills a form with made-up values such as "string" and 0 unless it is given an example.
  const inputs = Object.entries(parameters.properties).map(
    ([name, schema]) => [name, { ...schema, ...(schema.default === undefined && { example: '' }) }] as const,
  );
  const properties = Object.fromEntries([...pickers, ...inputs]) as Record<string, Schema>;
  const listed = (names: string[]) => (names.length > 0 ? names : undefined);
  const form = { 'multipart/form-data': { type: 'object', properties, required: listed(required) } };
  const json = parametersBody({ ...parameters, required: listed(parameters.required) });
  return fields.length > 0 ? form : inputs.length > 0 ? { ...form, ...json } : json;
}
