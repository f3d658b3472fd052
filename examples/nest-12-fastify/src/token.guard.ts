import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import {
  type CanActivate,
  type ExecutionContext,
  Injectable,
  SetMetadata,
  UnauthorizedException,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';

export const Public = () => SetMetadata('isPublic', true);

const digestOf = (text: string) => createHash('sha256').update(text).digest();

/** Stands for an application's own sign-in. Every route that is not public needs the token in SHOP_TOKEN. */
@Injectable()
export class TokenGuard implements CanActivate {
  constructor(private readonly reflector: Reflector) {}

  canActivate(context: ExecutionContext): boolean {
    if (this.reflector.get('isPublic', context.getHandler())) {
      return true;
    }
    const { authorization = '' } = context.switchToHttp().getRequest<IncomingMessage>().headers;
    const token = process.env.SHOP_TOKEN;
    if (!token || !timingSafeEqual(digestOf(authorization), digestOf(`Bearer ${token}`))) {
      throw new UnauthorizedException();
    }
    return true;
  }
}
