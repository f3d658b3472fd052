import { isValue, labelsValueColumns, looksLikeNames } from '../../table/find-header.js';

/** Positions between two columns, from `start` up to `end`, at which nearly every line has spaces. */
export interface Gap {
  readonly start: number;
  readonly end: number;
}

/** A table whose columns are lined up with spaces. */
export interface AlignedTable {
  /** The index of its header among the lines. */
  readonly headerIndex: number;
  readonly gaps: readonly Gap[];
}

const MAX_LINE_LENGTH = 2000;
const MAX_TITLE_LINES = 10;
/** This share of the lines may reach into a gap, as a long value or a footer does. */
const TOLERATED_SHARE = 0.1;
/** A line such as `----  ------` under a header. */
const RULER = /^ *[-=]{2}[-= ]*$/;
const PADDING = /\S {2,}\S/;

/** Finds a table in lines that are not blank. Its header is one of the first `candidateCount` lines. */
export function findAlignedTable(lines: readonly string[], candidateCount: number): AlignedTable | undefined {
  if (lines.some((line) => line.length > MAX_LINE_LENGTH || line.startsWith('"'))) {
    return undefined;
  }
  let best: AlignedTable | undefined;
  for (const [headerIndex, header] of lines.slice(0, Math.min(candidateCount, MAX_TITLE_LINES)).entries()) {
    const body = lines.slice(headerIndex + 1).filter((line) => !RULER.test(line));
    const gaps = RULER.test(header) || body.length === 0 ? [] : findGaps(header, body);
    const isPadded = PADDING.test(header) && !RULER.test(header);
    if (gaps.length > (isPadded ? 0 : (best?.gaps.length ?? 0))) {
      const names = cutAtGaps(header, gaps)!;
      const records = body.map((line) => cutAtGaps(line, gaps) ?? []);
      const isPlainlyHeader = RULER.test(lines[headerIndex + 1]!) || labelsValueColumns(names, records);
      if (isPlainlyHeader || (headerIndex === 0 && looksLikeNames(names))) {
        best = { headerIndex, gaps };
      }
    }
    // A padded line may be a row of the table, so it is never passed over as a title.
    if (isPadded) {
      break;
    }
  }
  return best;
}

/** Cuts a line into trimmed cells. Returns undefined when its text runs across a gap. A ruler gives one empty cell. */
export function cutAtGaps(line: string, gaps: readonly Gap[]): string[] | undefined {
  if (RULER.test(line)) {
    return [''];
  }
  const cells: string[] = [];
  let from = 0;
  for (const gap of gaps) {
    const cut = findCut(line, gap);
    if (cut === undefined) {
      return undefined;
    }
    cells.push(line.slice(from, cut).trim());
    from = cut;
  }
  cells.push(line.slice(from).trim());
  return cells;
}

/** Returns a position in the gap's longest run of spaces, since a value that reaches into it may hold a space too. */
function findCut(line: string, { start, end }: Gap): number | undefined {
  let cut: number | undefined;
  let longest = 0;
  let length = 0;
  for (let position = start; position < end; position++) {
    length = isSpaceAt(line, position) ? length + 1 : 0;
    if (length > 0 && length >= longest) {
      longest = length;
      cut = position;
    }
  }
  return cut;
}

/** Returns no gaps unless some line is padded to reach one. */
function findGaps(header: string, body: readonly string[]): Gap[] {
  const lines = [header, ...body];
  const tolerated = Math.floor(lines.length * TOLERATED_SHARE);
  const isFree = (position: number) =>
    header[position] === ' ' && body.filter((line) => !isSpaceAt(line, position)).length <= tolerated;
  // Each character says whether that position is free. A gap must have a name after it.
  const mask = Array.from({ length: header.trimEnd().length }, (_, position) => (isFree(position) ? ' ' : 'x')).join(
    '',
  );
  const runs = [...mask.matchAll(/(?<=x) +/g)].map(({ 0: run, index }) => ({ start: index, end: index + run.length }));
  const cellsAfter = (index: number, some: readonly string[]) =>
    some.map((line) => line.slice(runs[index]?.end ?? 0, runs[index + 1]?.start).trim());
  const isPadded = ({ start, end }: Gap) =>
    lines.some((line) => line.slice(start - 1, end + 1).includes('  ') && line.slice(end).trim() !== '');
  const hasWideGap = runs.some(({ start, end }) => end - start > 1);
  const gaps = runs.filter((run, index) => {
    const isInsideName = header[run.start - 1] !== ' ' && header[run.start + 1] !== ' ';
    const cells = cellsAfter(index, body);
    if (cellsAfter(index, [header])[0] === '' || (isInsideName && cells.every((cell) => cell === ''))) {
      return false;
    }
    // Beside wider gaps, one space between words is taken to be inside a cell, as in "first name" over "Maria Anne".
    return !hasWideGap || isPadded(run) || cells.every(isValue) || cellsAfter(index - 1, body).every(isValue);
  });
  return gaps.some(isPadded) ? gaps : [];
}

function isSpaceAt(line: string, position: number): boolean {
  return position >= line.length || line[position] === ' ';
}
