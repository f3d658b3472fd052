import { run } from '../processes.js';

// Each script times its own work, so the start of Python and the import of the library do not count.

const script = (setUp, work) => `
import os, sys, time
source, target = sys.argv[1:]
${setUp}
start = time.perf_counter()
${work}
os.fsync(os.open(target, os.O_RDONLY))
print(time.perf_counter() - start)`;

/** Every cell stays text, as it does in Chunkwise. DuckDB uses all cores. */
const DUCKDB = script(
  'import duckdb',
  `duckdb.sql(f"COPY (FROM read_csv('{source}', all_varchar = true)) TO '{target}' (FORMAT json)")`,
);
const CALAMINE = script(
  'import csv, python_calamine',
  `with open(target, 'w', newline='', encoding='utf-8') as file:
    sheet = python_calamine.CalamineWorkbook.from_path(source).get_sheet_by_index(0)
    csv.writer(file, lineterminator='\\n').writerows(sheet.iter_rows())`,
);

const python = (code, ...words) => run('python3', ['-c', code, ...words]);

export const duckdbToJsonLines = async (source, target) => ({ time: Number(await python(DUCKDB, source, target)) });
export const calamineToCsv = async (source, target) => ({ time: Number(await python(CALAMINE, source, target)) });

export const pythonPackageVersion = (name) =>
  python('import sys, importlib.metadata as m; print(m.version(sys.argv[1]))', name);
