/** A statement that controls a transaction or a savepoint. */
export type ControlStatement =
  | { readonly action: 'begin' | 'commit' | 'rollback' | 'set-options' }
  | { readonly action: 'savepoint' | 'release' | 'rollback-to'; readonly label: string }
  /** One that ends a transaction and does more, such as COMMIT AND CHAIN, or BEGIN with further statements after it. */
  | { readonly action: 'unsupported' };

const LEADING_COMMENTS = /^(?:[\s(]|--[^\n]*|\/\*.*?\*\/)*/s;
/** Query tracers such as sqlcommenter append a comment. */
const TRAILING_COMMENT = /\/\*[^*]*\*\/$|--[^\n]*$/;
/** MariaDB's BEGIN NOT ATOMIC opens a block of statements. */
const CONTROL_KEYWORD =
  /^(BEGIN(?!\s+NOT\b)|(START|SET|PREPARE)\s+TRANSACTION|COMMIT|END|ROLLBACK|ABORT|SAVEPOINT|RELEASE)\b/i;
const KEEPS_TRANSACTION = /^(SAVEPOINT|RELEASE|SET|ROLLBACK(\s+(WORK|TRANSACTION))?\s+TO)\b/i;
const PLAIN_ACTIONS = [
  ['begin', /^(BEGIN|START)\b[\w\s,]*$/i],
  ['commit', /^(COMMIT|END)(\s+(WORK|TRANSACTION))?$/i],
  ['rollback', /^(ROLLBACK|ABORT)(\s+(WORK|TRANSACTION))?$/i],
  ['set-options', /^SET\b[\w\s,]*$/i],
] as const;
const SAVEPOINT_ACTIONS = [
  ['savepoint', /^SAVEPOINT\s+([^;]+)$/i],
  ['release', /^RELEASE\s+(?:SAVEPOINT\s+)?([^;]+)$/i],
  ['rollback-to', /^ROLLBACK(?:\s+(?:WORK|TRANSACTION))?\s+TO\s+(?:SAVEPOINT\s+)?([^;]+)$/i],
] as const;
const WRITE_KEYWORD = /^(INSERT|UPDATE|DELETE|MERGE|REPLACE|TRUNCATE|CALL|DO)\b/i;
const WRITE_IN_WITH = /^WITH\b.*[()]\s*(INSERT|UPDATE|DELETE|MERGE)\b/is;

/** The statement from its first keyword on. */
export function fromFirstKeyword(sql: string): string {
  return sql.replace(LEADING_COMMENTS, '');
}

/** Returns nothing for an ordinary statement. */
export function parseControlStatement(sql: string): ControlStatement | undefined {
  const statement = fromFirstKeyword(sql);
  if (!CONTROL_KEYWORD.test(statement)) {
    return undefined;
  }
  const text = withoutSemicolon(withoutSemicolon(statement).replace(TRAILING_COMMENT, ''));
  for (const [action, pattern] of PLAIN_ACTIONS) {
    if (pattern.test(text)) {
      return { action };
    }
  }
  for (const [action, pattern] of SAVEPOINT_ACTIONS) {
    const name = pattern.exec(text)?.[1];
    if (name !== undefined) {
      return { action, label: name.replace(/["`]/g, '').toLowerCase() };
    }
  }
  return { action: 'unsupported' };
}

/** Whether the statement ends an open transaction. On MySQL, a BEGIN does that too. */
export function endsTransaction(sql: string): boolean {
  const statement = fromFirstKeyword(sql);
  return CONTROL_KEYWORD.test(statement) && !KEEPS_TRANSACTION.test(statement);
}

/** Whether the statement's keywords say that it changes rows. A SELECT that calls a function which writes is missed. */
export function isWrite(sql: string): boolean {
  const statement = fromFirstKeyword(sql);
  return WRITE_KEYWORD.test(statement) || WRITE_IN_WITH.test(statement);
}

/** The statement's first words, for a message. They end before any value, since a value may be personal data. */
export function describeStatement(sql: string): string {
  const start = /^[\w\s."`]{0,100}/.exec(fromFirstKeyword(sql))![0];
  const words = start.split(/\s(?:SET|VALUES|WHERE|SELECT)\b/i)[0]!;
  return words.trim().replace(/\s+/g, ' ');
}

function withoutSemicolon(text: string): string {
  return text.trimEnd().replace(/;$/, '').trimEnd();
}
