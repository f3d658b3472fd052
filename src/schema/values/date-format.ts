/** The order of a date's parts, or `serial` for a spreadsheet's count of days. */
export type DateOrder = 'DMY' | 'MDY' | 'YMD' | 'serial';

/**
 * Reads a format like `dd/MM/yyyy`, `MM-DD-YY HH:mm`, `%d.%m.%Y` or `DMY`. Only the order of day, month and year
 * matters, since everything else shows in the dates themselves.
 */
export function dateOrderOf(format: string): DateOrder | undefined {
  if (/^(serial|excel)$/i.test(format)) {
    return 'serial';
  }
  if (/^iso([- ]?8601)?$/i.test(format)) {
    return 'YMD';
  }
  const withoutTime = format.toUpperCase().replace(/(\s|'?T'?)%?H.*$/, '');
  const order = withoutTime
    .replace(/%B/g, 'M')
    .replace(/[^\p{L}\d]|[年月日]/gu, '')
    .replace(/(.)\1+/g, '$1');
  return order === 'DMY' || order === 'MDY' || order === 'YMD' ? order : undefined;
}
