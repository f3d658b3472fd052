import * as v from 'class-validator';
import { expect, it } from 'vitest';
import { columnsOf, recordMaker } from '../../src/schema/records/column-order.js';
import { fieldsOf } from '../../src/schema/class-validator/fields.js';

enum Level {
  Low,
  High,
}

class Base {
  @v.IsInt() @v.Min(1) size = 10;
}

class Child extends Base {
  @v.IsOptional() @v.IsDate() day: Date | null;
  @v.IsDecimal() amount: string;
  @v.IsEnum(Level) level: Level;
  @v.IsIn(['a', 'b'], { each: true }) tags: string[];
  @v.IsDefined() serial: bigint;
  @v.IsNotEmpty() get computed() {
    return 1;
  }
  flag = false;
}

it('describes the properties of a class, those of its parent first', () => {
  const fields = fieldsOf(Child);
  expect(fields).toMatchObject([
    { name: 'size', kind: 'integer', optional: true, default: 10 },
    { name: 'day', kind: 'date', optional: true },
    { name: 'amount', kind: 'decimal', optional: false },
    { name: 'level', kind: 'integer', choices: [0, 1] },
    { name: 'tags', kind: 'array', elementKind: 'string', choices: ['a', 'b'] },
    { name: 'serial', kind: 'bigint' },
    { name: 'flag', kind: 'boolean', default: false },
  ]);
  expect(fields[0].rules).toContainEqual({ name: 'min', constraints: [1], each: false });
  expect(fieldsOf(Child)).toBe(fields);
});

it("keeps a file's column order through spread, removal and addition", () => {
  const record = recordMaker(['land', '2005', '__proto__', '2004'])(['NO', 'a', 'b', 'c']);
  expect(JSON.stringify(record)).toBe('{"2004":"c","2005":"a","land":"NO","__proto__":"b"}');
  const changed = { ...record, 1: 'new' };
  delete changed['2005'];
  expect(columnsOf(changed)).toEqual(['land', '__proto__', '2004', '1']);
  expect(recordMaker(['b', 'a'])([1, 2])).toStrictEqual({ b: 1, a: 2 });
});
