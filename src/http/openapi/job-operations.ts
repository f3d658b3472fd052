import type { OpenAPIObject } from '@nestjs/swagger';
import type { JobDescription } from '../../launch/registry/job-registry.js';
import type { ParameterSchema } from '../../schema/parameters/parameters-schema.js';
import { parametersBody } from './operations.js';
import { binary, contentOf, listOf, type Schema } from './schemas.js';

/**
 * Gives each job a launch operation of its own, with its parameters and file pickers, in a document that
 * `SwaggerModule.createDocument` made: `withJobOperations(document, app.get(JobOperator).jobs())`.
 */
export function withJobOperations(document: OpenAPIObject, jobs: readonly JobDescription[]): OpenAPIObject {
  const [path, item] = Object.entries(document.paths).find(([, { post }]) => post?.operationId === 'launch') ?? [];
  const generic = item?.post;
  if (!path || !generic) {
    return document;
  }
  const launches = jobs.map((job) => {
    const post = {
      ...generic,
      operationId: `launch-${job.name}`,
      tags: ['launch'],
      summary: job.description || `Launch ${job.name}`,
      description: [job.role && `Needs the role ${job.role}.`, job.unavailable].filter(Boolean).join(' '),
      parameters: generic.parameters?.filter((parameter) => 'in' in parameter && parameter.in !== 'path'),
      requestBody: { required: requiredOf(job).length > 0, content: contentOf(bodyOf(job)) },
    };
    return [path.replace('{name}', job.name), { post }] as const;
  });
  return { ...document, paths: { ...Object.fromEntries(launches), ...document.paths } };
}

function requiredOf({ files, parameters }: JobDescription): string[] {
  return [...Object.keys(files).filter((name) => files[name] !== 'optional'), ...parameters.required];
}

/**
 * Swagger UI fills a form with made-up values such as "string" and 0, and sends them, unless it is given an example.
 */
function blankExampleOf(schema: ParameterSchema, isRequired: boolean): '' | [] | undefined {
  // A required drop-down list has no empty entry, so its first one must count as chosen.
  if (schema.default !== undefined || (isRequired && (schema.enum || schema.type === 'boolean'))) {
    return undefined;
  }
  // It parses a list's example as JSON if that is text, and then cannot show the form at all.
  return schema.type === 'array' ? [] : '';
}

function bodyOf(job: JobDescription): Record<string, Schema> {
  const { files, parameters } = job;
  const fields = Object.entries(files);
  const required = requiredOf(job);
  const pickers = fields.map(([name, count]) => [name, count === 'many' ? listOf(binary) : binary] as const);
  const inputs = Object.entries(parameters.properties).map(
    ([name, schema]) => [name, { ...schema, example: blankExampleOf(schema, required.includes(name)) }] as const,
  );
  const properties = Object.fromEntries([...pickers, ...inputs]) as Record<string, Schema>;
  const unlessEmpty = (names: string[]) => (names.length > 0 ? names : undefined);
  const form = { 'multipart/form-data': { type: 'object', properties, required: unlessEmpty(required) } };
  const json = parametersBody({ ...parameters, required: unlessEmpty(parameters.required) });
  if (fields.length > 0) {
    return form;
  }
  return inputs.length > 0 ? { ...form, ...json } : json;
}
