import { beforeAll, expect, test } from 'vitest';
import { compile } from './compile.js';

const PRELUDE = `
import { BadRecord, job, mapWriter, readInTurn, RecordError, writeToAll, writeToOneOf } from 'chunkwise';
import { csvReader } from 'chunkwise/files';
import { entityWriter } from 'chunkwise/sql';
import type { ItemWriter, StepListener } from 'chunkwise';
import { z } from 'zod';
class Options { day = ''; limit = 0; }
class Person { name = ''; age = 0; }
class Pet { id!: number; name!: string; owner!: string | null; note?: string; greet() {} }
declare const people: Person[];
declare const toPeople: () => ItemWriter<Person>;
declare const toNumbers: () => ItemWriter<number>;
declare const toTexts: () => (items: readonly string[]) => void;
declare const toGroups: () => ItemWriter<Person[]>;
const base = job('a', { parameters: Options, files: { file: 'one', extra: 'optional', parts: 'many' } })
  .context<{ days: string[]; total: number }>();
`;

const inStep = (code: string) => `base.step('s', (step) => step${code});`;
const afterRead = (code: string) => inStep(`.read(() => people)${code}`);
const afterWrite = (code: string) => afterRead(`.write(toPeople)${code}`);
const inTasklet = (code: string) => inStep(`.context<{ page: number }>().tasklet((run) => { ${code}; })`);
const toPets = (item: string, options = '{}') =>
  afterRead(`.process(() => ({ ${item} })).write(() => entityWriter(Pet, ${options}))`);

/** In each, «right¦wrong» marks the only difference between code that compiles and code that must not. */
const CASES: [what: string, code: string, error: RegExp][] = [
  ['a writer of another type', afterRead('.write(«toPeople¦toNumbers»)'), /Person/],
  ['a writer function of another type', afterRead('.process((p) => p.«name¦age»).write(toTexts)'), /number/],
  ['a field that the item lacks', afterRead('.process((p) => p.«age¦aeg»).write(toNumbers)'), /'aeg' does not exist/],
  [
    'a field that the row class lacks',
    inStep('.read(({ files }) => csvReader(files.file, { row: Person })).process((p) => p.«age¦pay»).write(toNumbers)'),
    /'pay' does not exist on type 'Person'/,
  ],
  [
    'a field that the output of a row schema lacks',
    inStep(
      '.read(({ files }) => csvReader(files.file, { row: z.object({ a: z.int() }).transform(({ a }) => ({ age: a })) })).process((p) => p.«age¦a»).write(toNumbers)',
    ),
    /'a' does not exist/,
  ],
  [
    'a parameter that the schema lacks',
    "job('b', { parameters: z.object({ day: z.date() }) }).step('s', (step) => step.tasklet((run) => void run.parameters.«day¦days».getTime()));",
    /'days' does not exist/,
  ],
  [
    'an item that lacks a field of the writer',
    afterRead('.process((p) => ({ name: p.name«, age: 1¦» })).write(toPeople)'),
    /'age' is missing/,
  ],
  [
    'a processor that does not fit the one before',
    afterRead('.process(async (p) => p.age).process((age: «number¦string») => Number(age)).write(toNumbers)'),
    /'number' is not assignable to type 'string'/,
  ],
  [
    'a processor that returns nothing on one path',
    afterRead('.process((p) => (p.age > 0 ? p : «null¦undefined»)).write(toPeople)'),
    /undefined/,
  ],
  [
    'a processor object of another type',
    afterRead('.process({ process: (p: «Person¦Date») => String(p) }).write(toTexts)'),
    /Date/,
  ],
  ['flatMap without an array', afterRead('.flatMap((p) => «[p.age]¦p.age»).write(toNumbers)'), /'number' is not/],
  [
    'a chunk processor of another type',
    afterRead(
      ".processChunk((all) => all.map((p) => (p.age ? p.«age¦name» : new BadRecord(new Error('x'))))).write(toNumbers)",
    ),
    /string/,
  ],
  ['groups to a writer of single items', afterRead('.groupBy((p) => p.name).write(«toGroups¦toPeople»)'), /Person/],
  ['batches to a writer of single items', afterRead('.batch(10).write(«toGroups¦toPeople»)'), /Person/],
  [
    'a generator of another type',
    inStep(".read(async function* () { yield «1¦'1'»; yield new BadRecord(new Error()); }).write(toNumbers)"),
    /string/,
  ],
  ['readers in turn of two types', inStep(".read(() => readInTurn([1], [«2¦'2'»])).write(toNumbers)"), /string/],
  [
    'one wrong writer among several',
    afterRead('.write(() => writeToAll(toPeople(), «toPeople¦toNumbers»()))'),
    /Person/,
  ],
  [
    'a choice of a writer that is not there',
    afterRead(
      ".write(() => writeToOneOf({ old: toPeople(), young: toPeople() }, (p) => (p.age ? 'old' : '«young¦new»')))",
    ),
    /"new"/,
  ],
  [
    'a mapped writer of another type',
    afterRead('.write(() => mapWriter((p) => [p.«age¦name»], toNumbers()))'),
    /string/,
  ],
  ['a reader in the place of its factory', inStep('.read(«() => ¦»people).write(toPeople)'), /Person\[\]/],
  ['a step without a writer', afterRead('«.write(toPeople)¦»'), /allowStartIfComplete/],
  ['a field that a listener lacks', afterWrite('.listener({ afterRead: (p) => p.«age¦pay» })'), /'pay' does not exist/],
  ['a listener of another type', afterWrite('.listener({} as StepListener<«Person¦Date», Person>)'), /Date/],
  ['a hook that does not exist', afterWrite('.listener({ «afterWrite¦afterWrites»() {} })'), /'afterWrites'/],
  ['a parameter name', inTasklet('run.parameters.«day¦date»'), /'date' does not exist/],
  [
    'a parameter type',
    afterWrite('.skip({ on: [RecordError], limit: (run) => run.parameters.«limit¦day» })'),
    /string/,
  ],
  ['a change to a parameter', inTasklet("run.parameters.day «===¦=» ''"), /read-only/],
  ['an identifying parameter', "job('b', { parameters: Options, identifying: ['«day¦date»'] });", /"date"/],
  [
    'a parameter of the incrementer',
    "job('b', { parameters: Options, incrementer: () => ({ «limit¦run»: 1 }) });",
    /run/,
  ],
  [
    'a parameter of a job that declares none',
    "job('b'«, { parameters: Options }¦»).step('s', (step) => step.tasklet((run) => void run.parameters.day));",
    /'day' does not exist/,
  ],
  ['a file name', inTasklet('run.files.«file¦upload».path'), /'upload' does not exist/],
  ['an optional file taken for granted', inTasklet('run.files.extra«?¦».path'), /possibly 'undefined'/],
  ['many files taken for one', inTasklet('run.files.parts«[0]?¦».path'), /'path' does not exist/],
  ['a job context key', inTasklet('run.jobContext.«total¦sum» = 1'), /'sum' does not exist/],
  ['a job context value', inTasklet("run.jobContext.total = «1¦'1'»"), /'string' is not assignable to type 'number'/],
  ['a context value that may not be set yet', inTasklet('run.jobContext.days«?¦».length'), /possibly 'undefined'/],
  ['a step context key', inTasklet('run.stepContext.«page¦total» = 1'), /'total' does not exist/],
  ['a context key in a decider', "base.decide('d', (run) => String(run.jobContext.«total¦sum»));", /'sum' does not/],
  ['a context key in a job listener', 'base.listener({ beforeJob: (run) => run.jobContext.«total¦sum» });', /'sum'/],
  [
    'a context key in a sub-flow',
    "base.flow('f', (flow) => flow.step('s', (step) => step.tasklet((run) => void run.jobContext.«total¦sum»)));",
    /'sum' does not exist/,
  ],
  [
    'a partition value of another type',
    inStep('.forEach((run) => run.jobContext.days ?? []).read((run) => [run.partition]).write(«toTexts¦toNumbers»)'),
    /string/,
  ],
  ['a tasklet that answers something else', inStep(".tasklet(() => '«continue¦again»')"), /again/],
  [
    'an entity without a property',
    afterRead('.process(() => ({ id: 1, owner: null«, name: ""¦» })).write(() => entityWriter(Pet))'),
    /'name' is missing/,
  ],
  ['a misspelt nullable property', toPets("id: 1, name: '', «owner¦onwer»: null"), /'owner' is missing/],
  ['an optional property of another type', toPets("id: 1, name: '', owner: null, note: «''¦1»"), /'note'/],
  [
    'a generated property that is not named',
    toPets("name: '', owner: null", "{ «optional: ['id']¦» }"),
    /'id' is missing/,
  ],
  [
    'an instance column that is not named',
    toPets("name: ''", "{ optional: ['id'], «instanceColumn: 'owner'¦» }"),
    /'owner' is missing/,
  ],
  [
    'a listed column that the item lacks',
    toPets("name: ''", "{ columns: ['name'«¦, 'owner'»] }"),
    /'owner' is missing/,
  ],
  ['an upsert of a part', toPets("id: 1, name: ''", "{ mode: '«update¦upsert»' }"), /'owner' is missing/],
  [
    'a part, in a mode that may insert',
    toPets('id: 1, owner: null', "{ mode: people[0] ? 'update' : '«delete¦insert»' }"),
    /'name' is missing/,
  ],
  [
    'an update without its key',
    toPets("owner: ''«, name: ''¦»", "{ mode: 'update', key: 'name' }"),
    /'name' is missing/,
  ],
  [
    'an update without its column',
    toPets("id: 1, «name¦nmae»: ''", "{ mode: 'update', columns: ['name'] }"),
    /'name' is missing/,
  ],
  [
    'a delete with half of its key',
    toPets("id: 1«, name: ''¦»", "{ mode: 'delete', key: ['id', 'name'] }"),
    /'name' is missing/,
  ],
  ['a delete of something else', toPets('«id¦di»: 1', "{ mode: 'delete' }"), /di: number/],
  [
    'a part, in a function that writes any entity',
    'const to = <E extends object>(entity: new () => E): ItemWriter<«E¦Partial<E>»> => entityWriter(entity);',
    /Partial<E>/,
  ],
  ['a column that the entity lacks', toPets("name: ''", "{ columns: ['«name¦nmae»'] }"), /nmae/],
  [
    'an option that does not exist',
    toPets("id: 1, name: '', owner: null", "{ mode: 'upsert', «key¦keys»: 'id' }"),
    /'keys'/,
  ],
  [
    'an entity without a property, among several writers',
    afterRead(".write(() => writeToAll(toPeople(), entityWriter(Pet, { optional: ['id'«, 'owner'¦»] })))"),
    /'owner' is missing/,
  ],
];

const pick = (code: string, side: '$1' | '$2') => PRELUDE + code.replace(/«(.*?)¦(.*?)»/g, side);
let errors: string[][];

beforeAll(() => {
  errors = compile(CASES.flatMap(([, code]) => [pick(code, '$1'), pick(code, '$2')]));
});

test.each(CASES.map(([what, , error], index) => [what, error, index] as const))(
  'the compiler refuses %s',
  (_, error, index) => {
    expect(errors[2 * index]).toEqual([]);
    expect(errors[2 * index + 1]!.join('\n')).toMatch(error);
  },
);
