import { escapeText } from '../cell-writer.js';
import { clockText } from '../number-text.js';
import type { Attributes } from '../part-parser.js';

const DURATION = /^(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;
const SPANS = ['table:number-columns-spanned', 'table:number-rows-spanned'];

/** Rewrites a cell of an ods file for the library. `shown` is the text of its paragraphs, if it has any. */
export function cellXml(cell: Attributes, shown: string | undefined): string {
  const formula = cell['table:formula'];
  const repeats = countOf(cell['table:number-columns-repeated']);
  let attributes = repeats > 1 ? ` table:number-columns-repeated="${repeats}"` : '';
  const isMerged = SPANS.some((name) => countOf(cell[name]) > 1);
  if (cell['office:value-type'] === undefined && shown === undefined && formula === undefined && !isMerged) {
    return `<table:table-cell${attributes}/>`;
  }
  if (isMerged) {
    attributes += SPANS.map((name) => ` ${name}="${countOf(cell[name])}"`).join('');
  }
  if (formula !== undefined) {
    // Only a sum is looked at later, and the library fails on some other formulas.
    attributes += ` table:formula="${/^of:=SU[\w$.:;()[\]]+$/.test(formula) ? formula : 'of:=0'}"`;
  }
  const [valueAttributes, text] = contentOf(cell, shown);
  // The library trims and joins spaces that are not escaped.
  const paragraph =
    text === undefined ? '' : `<text:p>${escapeText(text).replace(/(?<!\S)\s|\s$/g, escapeSpace)}</text:p>`;
  return `<table:table-cell${attributes}${valueAttributes}>${paragraph}</table:table-cell>`;
}

/** The attributes that hold a cell's value, and its text. Dates and durations are in ISO 8601 already, and go as text. */
function contentOf(cell: Attributes, shown: string | undefined): [attributes: string, text: string | undefined] {
  if (cell['calcext:value-type'] === 'error') {
    return [' office:value-type="string" calcext:value-type="error"', shown];
  }
  switch (cell['office:value-type']) {
    case 'float':
    case 'percentage':
    case 'currency':
      return [numberAttributes(cell['office:value']), shown?.match(/^\(?0/) ? shown : undefined];
    case 'date':
      return ['', dateText(cell['office:date-value'], shown)];
    case 'time':
      return ['', durationText(cell['office:time-value']) ?? shown];
    case 'boolean':
      return ['', cell['office:boolean-value']?.toLowerCase() ?? shown];
    case undefined:
      return shown === undefined && cell['table:formula'] ? [numberAttributes(undefined), undefined] : ['', shown];
    default:
      return ['', cell['office:string-value'] || (shown ?? cell['office:string-value'])];
  }
}

function numberAttributes(value: string | undefined): string {
  return ` office:value-type="float" office:value="${value?.trim() ? Number(value) : NaN}"`;
}

/** As in the other formats, a date has a time if it shows one or is not at midnight. */
function dateText(value: string | undefined, shown: string | undefined): string | undefined {
  const day = value?.replace(/T00:00:00(\.0*)?$/, '');
  if (day?.length === 10 && shown !== undefined && /\d:\d\d/.test(shown)) {
    return `${day}T00:00:00`;
  }
  return day ?? shown;
}

function durationText(value: string | undefined): string | undefined {
  const [, sign, days = 0, hours = 0, minutes = 0, seconds = 0] = DURATION.exec(value ?? '') ?? [];
  const length = ((Number(days) * 24 + Number(hours)) * 60 + Number(minutes)) * 60 + Number(seconds);
  const milliseconds = Math.round(length * (sign ? -1000 : 1000));
  return sign === undefined || !Number.isSafeInteger(milliseconds) ? value : clockText(milliseconds);
}

function escapeSpace(space: string): string {
  return `&#${space.charCodeAt(0)};`;
}

/** Reads an attribute that counts repeats or spans. */
export function countOf(attribute = '1'): number {
  if (!/^\d{1,8}$/.test(attribute)) {
    throw new Error('a count of rows, columns or spaces is no whole number');
  }
  return Math.max(1, Number(attribute));
}
