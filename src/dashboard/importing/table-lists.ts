import { useEffect, useState } from 'preact/hooks';
import { requestJson, withQuery } from '../api/request.js';
import type { Job, Parameters, TablePage } from '../api/types.js';
import { toText } from '../ui/format.js';

const MAX_LISTED_TABLES = 10_000;

/** The values to offer for some parameters, by their names. */
export type Offers = Readonly<Record<string, readonly string[] | undefined>>;

/** The tables, schemas and databases for a job that names a table as the shipped ones do. Only admins get them. */
export function useTableOffers({ parameters: { properties } }: Job, typed: Parameters, isAdmin: boolean): Offers {
  const [offers, setOffers] = useState<Offers>({});
  const isWanted = isAdmin && 'table' in properties && 'dataSource' in properties;
  const query = { dataSource: toText(typed.dataSource), schema: toText(typed.schema), limit: MAX_LISTED_TABLES };
  const address = withQuery('tables', query);
  useEffect(() => {
    if (!isWanted) {
      return;
    }
    const control = new AbortController();
    const load = async () => {
      const { items, schemas, dataSources } = await requestJson<TablePage>(address, { signal: control.signal });
      setOffers({ table: items.map(({ name }) => name), schema: schemas, dataSource: dataSources });
    };
    // A place that does not exist has no tables to offer. The launch will say what is wrong with it.
    load().catch(() => control.signal.aborted || setOffers((old) => ({ ...old, table: [] })));
    return () => control.abort();
  }, [address, isWanted]);
  return offers;
}
