import { startMariadb } from '../mariadb.js';
import { atMost, count, inTurn, seconds, timed } from '../measure.js';
import { CREATE_IN_MARIADB } from '../orders.js';
import { startChunkwise } from '../peers/chunkwise.js';
import { agreement } from '../verify.js';

export async function mariadbWork({ orderRows: rows, runs, folder, orders, versions }) {
  const mariadb = await startMariadb(folder);
  versions.MariaDB = mariadb.version;
  await mariadb.query(CREATE_IN_MARIADB);
  const chunkwise = await startChunkwise(folder, { DATABASE_URL: mariadb.url });
  const [csv, tsv] = ['csv', 'tsv'].map((format) => orders({ rows, format }));
  const importTable = async ({ path }) => (await chunkwise.time('import-table', { table: 'orders' }, path)).figures;
  const loadData = `LOAD DATA LOCAL INFILE '${tsv.path}' INTO TABLE orders CHARACTER SET utf8mb4`;

  const verify = agreement();
  const loading = (load) => async () => {
    await mariadb.query('TRUNCATE orders');
    const figures = await load();
    verify(await mariadb.query('SELECT count(*) FROM orders; CHECKSUM TABLE orders'));
    return figures;
  };
  await importTable(orders({ rows: Math.ceil(rows / 5) }));
  const { ours, loader } = await inTurn(runs, {
    loader: loading(async () => ({ time: await timed(() => mariadb.query(loadData)) })),
    ours: loading(() => importTable(csv)),
  });
  await chunkwise.stop();
  await mariadb.stop();

  return [
    {
      work: `${count(rows)} orders into MariaDB`,
      ours: seconds(ours.time),
      against: `\`LOAD DATA\`: ${seconds(loader.time)}`,
      ...atMost(ours.time / loader.time, 2, 'the time'),
    },
  ];
}
