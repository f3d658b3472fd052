import { ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { map } from 'rxjs';
import { AppModule } from './app.module.js';
import { serveDocs } from './docs.js';

async function bootstrap() {
  const app = await NestFactory.create(AppModule, { logger: ['error', 'warn'] });
  app.setGlobalPrefix('api');
  app.useGlobalPipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true, transform: true }));
  app.useGlobalInterceptors({ intercept: (_, next) => next.handle().pipe(map((data: unknown) => ({ data }))) });
  app.useGlobalFilters({
    catch(error: Error & { status?: number }, host) {
      const status = error.status ?? 500;
      app.getHttpAdapter().reply(host.switchToHttp().getResponse(), { hostError: error.message }, status);
    },
  });
  serveDocs(app);
  app.enableShutdownHooks();
  await app.listen(0, '127.0.0.1');
  console.log(`Listening on ${await app.getUrl()}`);
}
void bootstrap();
