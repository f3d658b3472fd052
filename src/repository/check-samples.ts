import { type EntityManager, MoreThan } from 'typeorm';
import type { Page } from '../core/definition.js';
import { SAMPLE_SIZE } from '../core/step/step-notes.js';
import type { SampledItem, StepRecord } from '../core/store.js';
import { ContextEntity } from './entities/context.entity.js';
import { pageOfList, type Paging } from './paging.js';
import { insertRows } from './rows.js';

const ROWS_PER_QUERY = 10;
const VERSION_DIGITS = 12;

/** Stores the items that one commit of a check has sampled, under a name that sorts as steps and commits do. */
export function saveSamples(
  manager: EntityManager,
  instanceId: string,
  { id, version }: StepRecord,
  samples: readonly SampledItem[],
): Promise<void> {
  const name = `${id} ${String(version).padStart(VERSION_DIGITS, '0')}`;
  return insertRows(manager, ContextEntity, [{ instanceId, scope: 'sample', name, value: JSON.stringify(samples) }]);
}

/** The first items that a check would have stored in the target, or if it has none there, in its first target. */
export async function pageOfSamples(
  manager: EntityManager,
  instanceId: string,
  target: string | undefined,
  paging: Paging,
): Promise<Page<unknown>> {
  const wanted = target === undefined ? [] : await loadSamplesOf(manager, instanceId, target);
  return pageOfList(wanted.length > 0 ? wanted : await loadSamplesOf(manager, instanceId, undefined), paging);
}

async function loadSamplesOf(manager: EntityManager, instanceId: string, given: string | undefined) {
  const items: unknown[] = [];
  let target = given;
  let lastName = '';
  while (items.length < SAMPLE_SIZE) {
    const where = { instanceId, scope: 'sample' as const, name: MoreThan(lastName) };
    const rows = await manager.find(ContextEntity, { where, order: { name: 'ASC' }, take: ROWS_PER_QUERY });
    if (rows.length === 0) {
      break;
    }
    lastName = rows.at(-1)!.name;
    for (const sample of rows.flatMap(({ value }) => JSON.parse(value) as SampledItem[])) {
      target ??= sample.target;
      if (sample.target === target) {
        items.push(JSON.parse(sample.json));
      }
    }
  }
  return items.slice(0, SAMPLE_SIZE);
}
