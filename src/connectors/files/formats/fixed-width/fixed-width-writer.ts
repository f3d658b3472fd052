import { FatalError } from '../../../../core/errors.js';
import type { ItemWriter } from '../../../../core/writer.js';
import { lineWriter } from '../lines/line-writer.js';
import { toColumn, type ColumnSource } from '../../write/columns.js';
import type { TextFileOptions } from '../../write/output-format.js';
import { outputEncoding } from '../../write/output-encoding.js';
import { cellText, invalidValue } from '../../write/value-text.js';

/** A column of a fixed-width line: a value with its width, or `text` that is the same on every line. */
export type FixedWidthOutputColumn<Item> =
  | { readonly text: string }
  | (ColumnSource<Item> & {
      readonly width: number;
      /** Default: left, or right when `pad` is `0`. */
      readonly align?: 'left' | 'right';
      /** Default: a space. Zeros go after a number's sign, and an empty value stays blank. */
      readonly pad?: string;
      /** Cuts a value that is too wide. Otherwise its item is invalid. */
      readonly truncate?: boolean;
    });

/** How a fixed-width line is laid out. */
export interface FixedWidthLineOptions<Item> {
  readonly columns: readonly FixedWidthOutputColumn<NoInfer<Item>>[];
  /** What a width counts: characters (the default), or bytes in `encoding`. */
  readonly unit?: 'characters' | 'bytes';
  readonly encoding?: string;
}

/** Options of `fixedWidthWriter`. */
export interface FixedWidthWriterOptions<Item> extends TextFileOptions<Item>, FixedWidthLineOptions<Item> {}

/** Writes one fixed-width line for each item. */
export function fixedWidthWriter<Item>({ columns, ...options }: FixedWidthWriterOptions<Item>): ItemWriter<Item> {
  return lineWriter({ ...options, line: fixedWidthLine<Item>({ ...options, columns }) });
}

/** Makes the function that lays out one line. Give several to `lineWriter` for a file of several record types. */
export function fixedWidthLine<Item>(options: FixedWidthLineOptions<Item>): (item: Item) => string {
  const { unit = 'characters' } = options;
  const encoding = outputEncoding(options);
  const measure = (text: string) => {
    if (unit === 'bytes') {
      return encoding.byteLength(text);
    }
    return /[\ud800-\udbff]/.test(text) ? [...text].length : text.length;
  };

  const cellRenderers = options.columns.map((column): ((item: Item) => string) => {
    if ('text' in column) {
      return () => column.text;
    }
    const { heading, get } = toColumn<Item>(column);
    const { width, pad = ' ', align = pad === '0' ? 'right' : 'left', truncate } = column;
    if (!(Number.isInteger(width) && width > 0)) {
      throw new FatalError(`The width of ${heading} must be 1 or more.`);
    }
    if (measure(pad) !== 1) {
      throw new FatalError(`The padding of ${heading} must be 1 wide, counted in ${unit}.`);
    }
    return (item) => {
      let text = cellText(get(item), heading);
      const size = measure(text);
      if (size > width) {
        if (!truncate) {
          throw invalidValue(heading, `is ${size} ${unit} wide, but its column holds ${width}`);
        }
        const kept = [...text].slice(0, width);
        while (measure(kept.join('')) > width) {
          kept.pop();
        }
        text = kept.join('');
      }
      const padCharacter = pad === '0' && text === '' ? ' ' : pad;
      const padding = padCharacter.repeat(width - measure(text));
      if (align === 'left') {
        return text + padding;
      }
      const isPaddedAfterSign = pad === '0' && /^[+-]/.test(text);
      return isPaddedAfterSign ? text[0] + padding + text.slice(1) : padding + text;
    };
  });
  return (item) => {
    let line = '';
    for (const renderCell of cellRenderers) {
      line += renderCell(item);
    }
    return line;
  };
}
