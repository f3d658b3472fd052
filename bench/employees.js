import { hash } from 'node:crypto';
import { join } from 'node:path';
import { csvLine, isRefused, scramble, writeLines } from './generate.js';

/** What the peers put where Chunkwise puts the id of its launch. It has the same length. */
export const INSTANCE_ID = '0000000000000001';
export const COLUMNS = ['id', 'name', 'city', 'designation', 'joiningYear', 'terminationYear', 'tenure'];

const CITIES = ['Lisbon', 'Zürich', 'Osaka', 'Nairobi', 'São Paulo', 'Toronto', 'Pune', 'Kraków', 'Oslo', 'Austin'];
const DESIGNATIONS = ['Engineer', 'Analyst', 'Manager, Sales', 'Designer', 'Accountant', 'Recruiter', 'Support'];

const idOf = (number) => `E${String(number).padStart(8, '0')}`;

/** The values of `COLUMNS` for the employee of this number, from 1. */
function employee(number) {
  const random = scramble(number);
  const joined = 1985 + (random % 31);
  const tenure = random % 3 === 0 ? random % 11 : null;
  const [city, designation] = [CITIES[random % CITIES.length], DESIGNATIONS[random % DESIGNATIONS.length]];
  return [
    idOf(number),
    `Employee ${number}`,
    city,
    designation,
    joined,
    tenure === null ? null : joined + tenure,
    tenure,
  ];
}

/** One row's share of a checksum that does not depend on the order of the rows. */
export const checksumOf = (values) => parseInt(hash('md5', values.join('|')).slice(0, 7), 16);

/** What a table must hold once the first `rows` employees are in it. */
export function contentsOf(rows) {
  let checksum = 0;
  for (let number = 1; number <= rows; number++) checksum += checksumOf(employee(number));
  return { count: rows, checksum };
}

/**
 * Writes a CSV file, and says what a table must hold after it. With `refused`, one row in a hundred, anywhere, repeats
 * the first row's id. With `finished`, rows have the table's own columns, for the tools that cannot work them out.
 */
export function writeEmployees(folder, { rows, refused = false, finished = false }) {
  const path = join(folder, `employees-${rows}${refused ? '-refused' : ''}${finished ? '-finished' : ''}.csv`);
  const shape = (values, first) => (finished ? [first, ...values] : values.slice(0, -1));
  const contents = { count: 0, checksum: 0 };
  writeLines(path, csvLine(shape(COLUMNS, 'instanceId')), rows, (number) => {
    const values = employee(number);
    if (refused && isRefused(number)) values[0] = idOf(1);
    else {
      contents.count++;
      contents.checksum += checksumOf(values);
    }
    return csvLine(shape(values, INSTANCE_ID));
  });
  return { path, rows, contents };
}
