import { Logger, type LoggerService } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import type { NextFunction, Request, Response } from 'express';
import { assertLocal } from '../http/local-only.js';
import { withJobOperations } from '../http/openapi/job-operations.js';
import { ProblemFilter } from '../http/problem.filter.js';
import { JobOperator } from '../launch/operator/job-operator.js';
import { quietLogger } from '../observability/quiet-logger.js';
import { AppModule, type Imports } from './app.module.js';
import type { Settings } from './settings.js';

export interface ServerOptions {
  /** Modules with more jobs. */
  readonly imports?: Imports;
  readonly logger?: LoggerService | false;
}

/** Makes the application's providers, and starts none of them. */
export function createApplication(settings: Settings, options: ServerOptions): Promise<NestExpressApplication> {
  const { imports, logger = quietLogger(settings.logFormat) } = options;
  return NestFactory.create<NestExpressApplication>(AppModule.register(settings, imports), {
    logger,
    bodyParser: false,
    abortOnError: false,
    forceCloseConnections: true,
  });
}

/** Starts the server, and resolves once it is listening. */
export async function startServer(settings: Settings, options: ServerOptions = {}): Promise<NestExpressApplication> {
  const app = await createApplication(settings, options);
  app.disable('x-powered-by');
  app.useGlobalFilters(new ProblemFilter());
  if (!settings.batch.apiKeys) {
    app.use((request: Request, _: Response, next: NextFunction) => next(assertLocal(request)));
  }
  if (settings.batch.role !== 'worker') {
    const swaggerOptions = { validatorUrl: null, tryItOutEnabled: false };
    SwaggerModule.setup('docs', app, () => openApiDocument(app), { customSiteTitle: 'Chunkwise', swaggerOptions });
  }
  // A large upload may take longer than Node's default of five minutes. An idle one is dropped by a limit of its own.
  app.getHttpServer().requestTimeout = 0;
  try {
    await app.listen(settings.port, settings.host);
  } catch (error) {
    await app.close();
    throw error;
  }
  new Logger('Chunkwise').log(`Listening on ${await app.getUrl()}`);
  return app;
}

/** Builds the OpenAPI document: the REST routes, and a launch operation for each job. */
export function openApiDocument(app: NestExpressApplication): OpenAPIObject {
  const baseDocument = new DocumentBuilder()
    .setTitle('Chunkwise')
    .setDescription('Launch a job, follow its execution, and fetch what it wrote and what it rejected.')
    .setVersion('1')
    .setLicense('MIT', 'https://opensource.org/license/mit')
    .addServer('/')
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'API key' })
    .addSecurityRequirements('bearer')
    .build();
  return withJobOperations(SwaggerModule.createDocument(app, baseDocument), app.get(JobOperator).jobs());
}
