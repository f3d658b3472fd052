export const HEADER = 'id,name,city,designation,joiningYear,terminationYear';

export const employeesCsv = (...rows: string[]) => `${[HEADER, ...rows].join('\n')}\n`;

export const employeeRow = (id: string | number, name = `Name ${id}`) => `${id},${name},Lisbon,Engineer,2010,2015`;

export const employeeRows = (count: number, name?: string) =>
  Array.from({ length: count }, (_, index) => employeeRow(index + 1, name));

/** A file in which every `gap`-th row is bad, in turn by a value, by its field count and by a repeated id. */
export function employeesWithFaults(count: number, gap: number) {
  const rows = employeeRows(count);
  const bad = new Map<number, string>();
  for (let index = gap; index < count; index += gap) {
    rows[index] = [`x${index},Name,Lisbon,Engineer,soon,`, `x${index},Name`, employeeRow(index - 7, 'Twin')][
      bad.size % 3
    ];
    bad.set(index + 2, rows[index]);
  }
  const goodIds = rows.flatMap((_, index) => (bad.has(index + 2) ? [] : String(index + 1)));
  return { csv: `${HEADER}\n${rows.join('\n')}\n`, goodIds, rejects: [...bad].map(([line, raw]) => ({ line, raw })) };
}
