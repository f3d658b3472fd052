import { type EntityManager, In, IsNull, LessThan, MoreThan, Raw } from 'typeorm';
import type { Page } from '../core/definition.js';
import type { Database } from '../database/database.js';
import { NotificationEntity } from './entities/notification.entity.js';
import { newId } from './ids.js';
import { type Paging, parseIdCursor } from './paging.js';
import { insertRows, toPage, updateRows } from './rows.js';

/** The delivery of a notification to one endpoint. Times are ISO 8601. */
export interface NotificationDelivery {
  /** The `webhook-id` of every attempt. */
  readonly id: string;
  readonly endpoint: string;
  readonly type: string;
  /** `FAILED` means that no further attempt is made. */
  readonly status: 'PENDING' | 'DELIVERED' | 'FAILED';
  readonly attempts: number;
  readonly nextAttemptAt: string | null;
  readonly deliveredAt: string | null;
  /** Why the latest attempt that failed did so. */
  readonly lastProblem: string | null;
}

export type NewNotification = Pick<NotificationEntity, 'instanceId' | 'executionId' | 'endpoint' | 'type' | 'body'>;

type Claim = Pick<NotificationEntity, 'id' | 'attempts'>;

/** The stored notifications. An update applies only while the attempt that its caller claimed is the latest. */
export class NotificationRows {
  constructor(private readonly database: Database) {}

  /** Adds notifications that are due at once, as part of the caller's transaction. */
  add(manager: EntityManager, notifications: readonly NewNotification[]): Promise<void> {
    const unsent = { attempts: 0, createdAt: Date.now(), nextAttemptAt: 0, deliveredAt: null, lastProblem: null };
    const rows = notifications.map((notification) => ({ ...notification, ...unsent, id: newId() }));
    return insertRows(manager, NotificationEntity, rows, 1);
  }

  /** Claims the endpoint's notification that has been due for longest, if there is one. */
  claimNext(endpoint: string, milliseconds: number): Promise<NotificationEntity | undefined> {
    const isDue = Raw((column) => `${column} <= ${this.database.dialect.now}`);
    return this.database.use(async (manager) => {
      for (;;) {
        const [due] = await manager.find(NotificationEntity, {
          select: { id: true, attempts: true },
          where: { endpoint, nextAttemptAt: isDue },
          order: { nextAttemptAt: 'ASC', id: 'ASC' },
          take: 1,
        });
        if (!due) {
          return undefined;
        }
        const stillDue = { id: due.id, attempts: due.attempts, nextAttemptAt: isDue };
        const claim = { attempts: due.attempts + 1, nextAttemptAt: this.timeAfter(milliseconds) };
        if ((await updateRows(manager, NotificationEntity, stillDue, claim)) === 1) {
          const row = await manager.findOneBy(NotificationEntity, { id: due.id, attempts: claim.attempts });
          return row ?? undefined;
        }
      }
    });
  }

  /** Extends a claim. */
  renew(claim: Claim, milliseconds: number): Promise<void> {
    return this.update(claim, { nextAttemptAt: this.timeAfter(milliseconds) });
  }

  retryAfter(claim: Claim, milliseconds: number, lastProblem: string): Promise<void> {
    return this.update(claim, { nextAttemptAt: this.timeAfter(milliseconds), lastProblem });
  }

  markDelivered(claim: Claim): Promise<void> {
    return this.update(claim, { nextAttemptAt: null, body: '', deliveredAt: Date.now() });
  }

  giveUp(claim: Claim, lastProblem: string): Promise<void> {
    return this.update(claim, { nextAttemptAt: null, body: '', lastProblem });
  }

  /** One page of an execution's notifications, oldest first. */
  async page(instanceId: string, executionId: string, { cursor, limit }: Paging): Promise<Page<NotificationDelivery>> {
    const where = { instanceId, executionId, id: MoreThan(cursor === undefined ? '' : parseIdCursor(cursor)) };
    const rows = await this.database.use((manager) =>
      manager.find(NotificationEntity, { where, order: { id: 'ASC' }, take: limit + 1 }),
    );
    return toPage(rows.map(toDelivery), limit, ({ id }) => id);
  }

  /** Deletes the instances' notifications. Those that are still to be delivered stay, without an instance. */
  removeOfInstances(instanceIds: readonly string[]): Promise<void> {
    const instanceId = In(instanceIds);
    return this.database.use(async (manager) => {
      await manager.delete(NotificationEntity, { instanceId, nextAttemptAt: IsNull() });
      await updateRows(manager, NotificationEntity, { instanceId }, { instanceId: null });
    });
  }

  /** Deletes the notifications without an instance that are finished, or were made before `time`. */
  removeWithoutInstance(time: number): Promise<void> {
    return this.database.use(async (manager) => {
      await manager.delete(NotificationEntity, { instanceId: IsNull(), nextAttemptAt: IsNull() });
      await manager.delete(NotificationEntity, { instanceId: IsNull(), createdAt: LessThan(time) });
    });
  }

  private async update({ id, attempts }: Claim, values: Parameters<typeof updateRows<NotificationEntity>>[3]) {
    await this.database.use((manager) => updateRows(manager, NotificationEntity, { id, attempts }, values));
  }

  private timeAfter(milliseconds: number): () => string {
    return () => `${this.database.dialect.now} + ${Math.round(milliseconds)}`;
  }
}

function toDelivery(row: NotificationEntity): NotificationDelivery {
  const { id, endpoint, type, attempts, createdAt, nextAttemptAt, deliveredAt, lastProblem } = row;
  const finalStatus = deliveredAt === null ? 'FAILED' : 'DELIVERED';
  return {
    id,
    endpoint,
    type,
    status: nextAttemptAt === null ? finalStatus : 'PENDING',
    attempts,
    nextAttemptAt: nextAttemptAt === null ? null : new Date(Math.max(nextAttemptAt, createdAt)).toISOString(),
    deliveredAt: deliveredAt === null ? null : new Date(deliveredAt).toISOString(),
    lastProblem,
  };
}
